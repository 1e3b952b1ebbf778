import { enforce, Problem } from '#problem';
import { parseCondition, type Expression, type Model, type Schema, type ValueType } from '#schema';
import { literalText, type Lifted } from '../expression/literal.ts';
import { IN_LIST } from '../limits.ts';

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
  function slot(type: ValueType, value: unknown): Lifted {
    return { kind: 'literal', type, span: NO_SPAN, value: null, slot: values.push(value) - 1 };
  }

  function textOf(node: Expression): string | undefined {
    return node.kind === 'literal' && node.value !== null ? literalText(schema, node.type, node.value) : undefined;
  }

  function lift(original: Expression): Expression {
    const node = { ...original, span: NO_SPAN };
    switch (node.kind) {
      case 'literal':
        return node.value === null ? node : slot(node.type, textOf(node));
      case 'list': {
        enforce(IN_LIST, node.items.length);
        const texts = node.items.map(textOf);
        return texts.includes(undefined) ? { ...node, items: node.items.map(lift) } : slot(node.type, texts);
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

  return lift(checked(schema, model, parameter, text));
}

function checked(schema: Schema, model: Model, parameter: string, text: string): Expression {
  try {
    return parseCondition(schema, model, text).expression;
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'invalid_parameter') throw error;
    const errors = error.errors?.map((item) => ({ ...item, field: parameter }));
    throw new Problem(error.code, `${parameter}: ${error.message}`, { errors });
  }
}
