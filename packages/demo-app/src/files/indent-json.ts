const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|[[{]\s*[\]}]|[[\]{},:]|[^\s[\]{},:"]+/g;
/** Past this depth the indentation would outgrow the text many times. */
const MAX_INDENT = 40;

/**
 * JSON text with a line for each value, or `undefined` if it is no array or object. Only the
 * spaces change: parsing and printing would round large numbers and drop repeated keys.
 */
export function indentJson(text: string): string | undefined {
  const json = text.trim();
  if (!/^[[{]/.test(json)) return undefined;
  try {
    JSON.parse(json);
  } catch {
    return undefined;
  }
  let depth = 0;
  const newLine = (step: number): string =>
    `\n${'  '.repeat(Math.min((depth += step), MAX_INDENT))}`;
  return Array.from(json.matchAll(TOKENS), ([token]) => {
    if (token === '{' || token === '[') return token + newLine(1);
    if (token === '}' || token === ']') return newLine(-1) + token;
    if (token === ',') return token + newLine(0);
    return token === ':' ? ': ' : token;
  }).join('');
}
