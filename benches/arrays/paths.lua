local n, d, total = 450, {}, 0
for i = 0, n*n - 1 do d[i+1] = 1 + i * 7919 % 1009 end
for k = 0, n - 1 do for i = 0, n - 1 do for j = 1, n do
  if d[i*n + k + 1] + d[k*n + j] < d[i*n + j] then d[i*n + j] = d[i*n + k + 1] + d[k*n + j] end
end end end
for i = 1, n*n do total = total + d[i] end
print(total)
