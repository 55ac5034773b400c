local n, now, next = 1000, {}, {}
for i = 0, n - 1 do now[i] = i % 10 + 0.0; next[i] = 0.0 end
for t = 1, 50000 do
  for i = 1, n - 2 do next[i] = now[i] + 0.25 * (now[i-1] - 2*now[i] + now[i+1]) end
  for i = 1, n - 2 do now[i] = next[i] end
end
print(math.floor(now[500] * 1e6))
