local simulation = require "urlua.simulation"
return { simulation = simulation.new, load = simulation.load, grid = require "urlua.grid", data = require "urlua.data", criteria = require "urlua.criteria" }
