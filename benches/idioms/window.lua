-- Average gap between the mean and the median of a moving window of five, over 2 million values.
local seed = 12345
local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end
local function mean(w)
  local s = 0
  for i = 1, #w do s = s + w[i] end
  return s / #w
end
-- For an odd length; sorts w.
local function median(w)
  table.sort(w)
  return w[math.ceil(#w / 2)]
end
local n, x, gap = 2000000, {}, 0
for i = 1, n do x[i] = 20 + 10 * uniform() end
for i = 5, n do
  local w = {x[i-4], x[i-3], x[i-2], x[i-1], x[i]}
  gap = gap + math.abs(mean(w) - median(w))
end
print(string.format("%.8g", gap / (n - 4)))
