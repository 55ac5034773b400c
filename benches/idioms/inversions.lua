-- Share of the pairs among 200,000 values that are out of order, counted by merge sort.
local seed = 12345
local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end
local function inversions(a)
  local n = #a
  if n < 2 then return 0 end
  local half, left, right = math.floor(n / 2), {}, {}
  for k = 1, half do left[k] = a[k] end
  for k = half + 1, n do right[k - half] = a[k] end
  local found, i, j = inversions(left) + inversions(right), 1, 1
  for k = 1, n do
    if j > n - half or i <= half and left[i] <= right[j] then
      a[k], i = left[i], i + 1
    else
      a[k], j = right[j], j + 1
      found = found + half - i + 1
    end
  end
  return found
end
local size, x = 200000, {}
for i = 1, size do x[i] = uniform() + (i - 1) / size end
print(string.format("%.8g", inversions(x) / (size * (size - 1) / 2)))
