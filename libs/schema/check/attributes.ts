import type { Span } from '../expression.ts';
import type { Report } from '../report.ts';
import type { Argument, AttributeNode, Name, Term } from '../syntax/tree.ts';

export interface Signature {
  /** Parameters in positional order. The first `required` of them must be given. */
  readonly parameters: readonly string[];
  readonly required: number;
  readonly repeats?: boolean;
}

export type Signatures = Readonly<Record<string, Signature>>;

export type Arguments = Readonly<Partial<Record<string, Term>>>;

/** An attribute whose arguments are matched to its parameters. */
export interface Attribute {
  readonly name: string;
  readonly span: Span;
  readonly args: Arguments;
}

export class Attributes {
  constructor(private readonly attributes: readonly Attribute[]) {}

  get(name: string): Attribute | undefined {
    return this.attributes.find((attribute) => attribute.name === name);
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** In the order of the source. */
  all(...names: string[]): Attribute[] {
    return this.attributes.filter((attribute) => names.includes(attribute.name));
  }
}

/** `place` completes the sentence "... is not an attribute of". */
export function readAttributes(
  nodes: readonly AttributeNode[],
  signatures: Signatures,
  place: string,
  report: Report,
): Attributes {
  const attributes: Attribute[] = [];
  const seen = new Set<string>();
  for (const { name, args, span } of nodes) {
    const signature = signatures[name.text];
    if (!signature) {
      const advice = report.suggest(name.text, Object.keys(signatures));
      report.error(name.span, 'unknown_attribute', `${name.text} is not an attribute of ${place}.${advice}`);
    } else if (seen.has(name.text) && !signature.repeats) {
      report.error(name.span, 'duplicate', `${name.text} is given twice.`);
    } else {
      seen.add(name.text);
      const bound = bindArguments(name, args, signature, report);
      if (bound) attributes.push({ name: name.text, span, args: bound });
    }
  }
  return new Attributes(attributes);
}

export function bindArguments(
  callee: Name,
  args: readonly Argument[],
  { parameters, required }: Signature,
  report: Report,
): Arguments | undefined {
  const bound: Record<string, Term> = {};
  let position = 0;
  let faulty = false;
  for (const { label, value } of args) {
    const parameter = label ? label.text : parameters[position++];
    if (parameter !== undefined && parameters.includes(parameter) && !bound[parameter]) {
      bound[parameter] = value;
      continue;
    }
    faulty = true;
    report.error(label?.span ?? value.span, 'invalid_argument', surplus(callee.text, parameter, parameters, report));
  }
  const missing = parameters.slice(0, required).find((parameter) => !bound[parameter]);
  if (missing === undefined) return bound;
  if (faulty) return undefined;
  return report.error(callee.span, 'invalid_argument', `${callee.text} needs its argument "${missing}".`);
}

function surplus(callee: string, parameter: string | undefined, parameters: readonly string[], report: Report): string {
  if (parameters.length === 0) return `${callee} takes no arguments.`;
  if (parameter === undefined) return `${callee} takes only these arguments: ${parameters.join(', ')}.`;
  if (parameters.includes(parameter)) return `The argument "${parameter}" is given twice.`;
  const advice = report.suggest(parameter, parameters) || ` It takes ${parameters.join(', ')}.`;
  return `${callee} has no argument "${parameter}".${advice}`;
}
