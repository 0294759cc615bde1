// JSON whose whole numbers keep every digit. A seed may have 19, and a JavaScript number holds 15.

const TEXT_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

const isLong = (token) => /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token));

/** With each such number in quotes. The service reads that text as the number it spells. */
export function quoteLongNumbers(text) {
  if (!/(?<![\d.])\d{16}/.test(text)) return text;
  return text.replace(TEXT_OR_NUMBER, (token) => (isLong(token) ? `"${token}"` : token));
}

export const parse = (text) => JSON.parse(quoteLongNumbers(text));
