local n, a, total = 400, {}, 0.0
local function dot(row, column)
  local sum = 0.0
  for k = 0, n - 1 do sum = sum + a[row*n + k] * a[k*n + column] end
  return sum
end
for i = 0, n*n - 1 do a[i] = i % 7 - 3.0 end
for i = 0, n - 1 do for j = 0, n - 1 do total = total + math.abs(dot(i, j)) end end
print(string.format("%.0f", total))
