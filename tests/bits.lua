-- Prints a checksum of every variant's state, and a threshold, to compare between machines.
package.path = arg[0]:gsub("[^/]*$", "?.lua;") .. package.path
local core, ur, s = require "urlua.core", require "urlua", require "support"

for _, variant in ipairs(s.variants()) do print(variant.name, core.crc32(s.bits(ur.simulation(variant.options):step(12)))) end
print(("%a"):format(ur.critical.search { bracket = { 0.05, 0.12 }, tolerance = 1e-8,
  family = function(p) return s.ball(p, { resolution = 0.3 }) end }.lo))
