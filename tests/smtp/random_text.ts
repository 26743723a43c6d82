// @ts-nocheck Tests need no type annotations.

// Seeded text that lands on and around the places where encoders go wrong.

const ALPHABETS = [
  "abcdefghijklmnopqrstuvwxyz      ",
  "abc XYZ 019 .,;:!?=_-\"'\\()<>[]@*%/\t",
  "aäbößéçñ €",
  "привет мир",
  "中文字符测试日本語한국어",
  "مرحبا שלום",
  "😀🎉𠀀👩‍👩‍👧e\u0301",
  ".",
  " ",
].map((alphabet) => [...alphabet]);

const TRAPS = [
  "=?utf-8?q?x?=",
  "?id=7c995",
  "-- ",
  ".",
  "..",
  "From ",
  "=",
  "=20",
  "--=_",
];
const WRAP_POINTS = [
  0,
  3,
  15,
  19,
  25,
  39,
  45,
  57,
  67,
  72,
  76,
  78,
  152,
  200,
  998,
];

export function randomLine(random, longest = 1200) {
  return random.list(1, 3, () => {
    if (random.chance(0.2)) return random.pick(TRAPS);
    const alphabet = random.pick(ALPHABETS);
    const length = Math.min(
      longest,
      Math.max(0, random.pick(WRAP_POINTS) + random.int(-3, 3)),
    );
    return random.list(length, length, () => random.pick(alphabet)).join("");
  }).join("");
}

export function randomBody(random) {
  const end = () => random.pick(["\n", "\n", "\r\n", "\r", "\n\n"]);
  const longest = random.pick([20, 80, 1200]);
  return random.list(0, 6, () => randomLine(random, longest) + end()).join("") +
    (random.chance(0.5) ? randomLine(random, longest) : "");
}

export function withLf(text) {
  return text.replace(/\r\n?/g, "\n");
}
