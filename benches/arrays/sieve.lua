local n, count, prime = 2000000, 0, {}
for round = 1, 10 do
  for i = 0, n do prime[i] = 1.0 end
  for i = 2, n do
    if prime[i] ~= 0 then
      count = count + 1
      for j = i*i, n, i do prime[j] = 0.0 end
    end
  end
end
print(count)
