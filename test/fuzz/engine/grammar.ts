import type { Random } from './random.ts';

/**
 * Each rule is a list of alternatives, or a function. `#{rule}` stands for a rule, `#{rule?}` for it or nothing, and
 * `#{rule*,}` and `#{rule+,}` for a few of it with `,` between. The first alternative must not lead back to its rule.
 */
export type Grammar = Readonly<Record<string, readonly string[] | ((random: Random) => string)>>;

const REFERENCE = /#\{(\w+)([?*+]?)([^}]*)\}/g;
/** Past this depth the first alternative is taken ever more often, so that a text ends. */
const FREE_DEPTH = 3;

export function expand(grammar: Grammar, template: string, random: Random, depth = 0): string {
  return template.replaceAll(REFERENCE, (_, name: string, repeat: string, separator: string) => {
    const rule = grammar[name];
    if (!rule) throw new Error(`The grammar has no rule ${name}`);
    const one = (): string => {
      if (typeof rule === 'function') return rule(random);
      const chosen = random.pick(rule);
      const mustEnd = chosen.includes('#{') && random.below(depth + 1) > FREE_DEPTH;
      return expand(grammar, mustEnd ? (rule[0] ?? '') : chosen, random, depth + 1);
    };
    const [least, most] = { '?': [0, 1], '*': [0, 3], '+': [1, 3] }[repeat] ?? [];
    return random.some(least ?? 1, most ?? 1, one).join(separator);
  });
}

/** Alternatives that hold no space. */
export function words(strings: TemplateStringsArray): string[] {
  return strings.raw.join('').trim().split(/\s+/);
}
