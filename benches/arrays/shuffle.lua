local n, to, at, seen = 5003, {}, {}, {}
for i = 0, n - 1 do to[i] = (i * 1931 + 7) % n; at[i] = i; seen[i] = 0 end
for _ = 1, 10000 do for i = 0, n - 1 do
  at[i] = to[at[i]]
  seen[at[i]] = seen[at[i]] + i
end end
print(seen[17])
