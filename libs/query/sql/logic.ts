// A condition is SQL in which NULL means false. That is how WHERE, AND and OR already treat it, so a comparison needs
// no wrapping that would hide it from an index. Only `not` has to tell the difference.

export const TRUE = 'TRUE';
export const FALSE = 'FALSE';

export function and(...conditions: readonly string[]): string {
  return connect('AND', TRUE, FALSE, conditions);
}

export function or(...conditions: readonly string[]): string {
  return connect('OR', FALSE, TRUE, conditions);
}

export function not(condition: string): string {
  if (condition === TRUE) return FALSE;
  if (condition === FALSE) return TRUE;
  // EXISTS is never null, and only NOT EXISTS is planned as an anti-join.
  return condition.startsWith('EXISTS (') ? `NOT ${condition}` : `(${condition}) IS NOT TRUE`;
}

export function exists(from: string, condition: string): string {
  return condition === FALSE ? FALSE : `EXISTS (SELECT FROM ${from} WHERE ${condition})`;
}

function connect(word: string, neutral: string, decisive: string, conditions: readonly string[]): string {
  if (conditions.includes(decisive)) return decisive;
  const rest = conditions.filter((condition) => condition !== neutral);
  return rest.length > 1 ? `(${rest.join(` ${word} `)})` : (rest[0] ?? neutral);
}
