std = "lua54"
max_line_length = 130
exclude_files = { "build*" }
-- `local _ <close>` holds a guard for its scope.
ignore = { "211/_", "411/_", "421/_", "431/_" }
files["tests"] = { globals = { "Test" } }
