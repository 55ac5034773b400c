local n, a, b, p, q = 5000, {}, {}, {}, {}
for i = 0, n - 1 do a[i] = i*i % 23; b[i] = i*7 % 19 end
for j = 0, n do p[j] = j; q[j] = j end
for i = 1, n do
  q[0] = i
  for j = 1, n do
    q[j] = math.min(math.min(p[j] + 1, q[j-1] + 1), p[j-1] + (a[i-1] ~= b[j-1] and 1 or 0))
  end
  for j = 0, n do p[j] = q[j] end
end
print(p[n])
