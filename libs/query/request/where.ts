import { enforce, Problem } from '#problem';
import { parseCondition, type Expression, type Literal, type Model, type Schema, type ValueType } from '#schema';
import { literalText, type Lifted } from '../expression/literal.ts';
import { sqlTypeOf } from '../expression/operand.ts';
import { IN_LIST, NUMBER_DIGITS, RELATION_HOPS } from '../limits.ts';

const NO_SPAN = { start: 0, end: 0 };

/**
 * A caller's condition with its literals moved into `values`. What is left is only a shape, so conditions that differ
 * in their literals share a statement, and none of the caller's text is ever part of one.
 */
export function parseWhere(
  schema: Schema,
  model: Model,
  parameter: string,
  text: string,
  values: unknown[],
): Expression {
  let hops = 0;

  const slot = (type: ValueType, value: unknown): Lifted => ({
    kind: 'literal',
    type,
    span: NO_SPAN,
    value: null,
    slot: values.push(value) - 1,
  });
  const valueOf = (type: ValueType, literal: Literal): string => {
    const value = literalText(schema, type, literal);
    if (sqlTypeOf(type) === 'numeric') enforce(NUMBER_DIGITS, digitsOf(value));
    return value;
  };

  function lift(original: Expression): Expression {
    const node = { ...original, span: NO_SPAN };
    if ('path' in node) hops += node.path.relations.length;
    if (node.kind === 'quantifier' || node.kind === 'exists') hops++;

    switch (node.kind) {
      case 'literal':
        return node.value === null ? node : slot(node.type, valueOf(node.type, node.value));
      case 'list': {
        enforce(IN_LIST, node.items.length);
        const literals = node.items.flatMap((item) =>
          item.kind === 'literal' && item.value !== null ? [valueOf(item.type, item.value)] : [],
        );
        const allLiteral = literals.length > 0 && literals.length === node.items.length;
        return allLiteral ? slot(node.type, literals) : { ...node, items: node.items.map(lift) };
      }
      case 'isNull':
      case 'not':
        return { ...node, operand: lift(node.operand) };
      case 'and':
      case 'or':
        return { ...node, operands: node.operands.map(lift) };
      case 'compare':
      case 'arithmetic':
        return { ...node, left: lift(node.left), right: lift(node.right) };
      case 'in':
        return { ...node, item: lift(node.item), list: lift(node.list) };
      case 'quantifier':
      case 'exists':
        return { ...node, condition: lift(node.condition) };
      case 'call':
        return { ...node, args: node.args.map(lift) };
      case 'hasGrant':
        return { ...node, scope: lift(node.scope) };
      default:
        return node;
    }
  }

  const shape = lift(checked(schema, model, parameter, text));
  enforce(RELATION_HOPS, hops);
  return shape;
}

function checked(schema: Schema, model: Model, parameter: string, text: string): Expression {
  try {
    return parseCondition(schema, model, text).expression;
  } catch (error) {
    if (!(error instanceof Problem) || error.code === 'limit_exceeded') throw error;
    const errors = error.errors?.map((item) => ({ ...item, field: parameter }));
    throw new Problem('invalid_parameter', `${parameter}: ${errors?.[0]?.message ?? error.message}`, { errors });
  }
}

/** At least as many as the number has when it is written out. */
function digitsOf(number: string): number {
  const [mantissa = '', exponent = '0'] = number.split(/e/i);
  return mantissa.length + Math.abs(Number(exponent));
}
