-- Live cells summed over 600 generations of Life on a grid that wraps around.
local seed = 12345
local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end
local rows, cols, grid, new, total = 60, 90, {}, {}, 0
local function at(r, c) return grid[r % rows * cols + c % cols + 1] end
for i = 1, rows * cols do grid[i] = uniform() < 0.35 and 1 or 0 end
for _ = 1, 600 do
  for r = 0, rows - 1 do
    for c = 0, cols - 1 do
      local near = at(r-1, c-1) + at(r-1, c) + at(r-1, c+1) + at(r, c-1) +
                   at(r, c+1) + at(r+1, c-1) + at(r+1, c) + at(r+1, c+1)
      new[r * cols + c + 1] = (near == 3 or near == 2 and at(r, c) == 1) and 1 or 0
    end
  end
  grid, new = new, grid
  for i = 1, #grid do total = total + grid[i] end
end
print(string.format("%.8g", total))
