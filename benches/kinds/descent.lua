local function sum(n) if n == 0 then return 0.0 end return n % 10 + sum(n - 1) end
local total = 0.0
for i = 0, 3999 do total = total + sum(4000.0 + i) end
print(string.format("%.0f", total))
