local n, room, weight, worth, best = 2000, 30000, {}, {}, {}
for i = 0, n - 1 do weight[i] = 1 + i * 37 % 101; worth[i] = 1 + i * 53 % 97 end
for c = 0, room do best[c] = 0 end
for i = 0, n - 1 do
  for c = room, weight[i], -1 do best[c] = math.max(best[c], best[c - weight[i]] + worth[i]) end
end
print(best[room])
