-- Tells the user of something that is no error, on standard error.

---@param format string
---@param ... any
return function(format, ...)
  io.stderr:write("urlua: ", format:format(...), "\n")
end
