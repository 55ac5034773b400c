local n, a, b, p, q = 6000, {}, {}, {}, {}
for i = 0, n - 1 do a[i] = i*i % 23; b[i] = i*7 % 19 end
for j = 0, n do p[j] = 0; q[j] = 0 end
for i = 1, n do
  for j = 1, n do
    if a[i-1] == b[j-1] then q[j] = p[j-1] + 1 else q[j] = math.max(p[j], q[j-1]) end
  end
  for j = 0, n do p[j] = q[j] end
end
print(p[n])
