import type { FieldType, NativeType, Scalar } from './schema.ts';

/** From narrow to wide, as PostgreSQL promotes them. */
export const NUMBERS: readonly Scalar[] = ['Int', 'BigInt', 'Decimal', 'Float'];

export function scalarOf(type: FieldType): Scalar | undefined {
  return type.kind === 'scalar' ? type.scalar : undefined;
}

export function nativeOf(type: FieldType): NativeType | undefined {
  return type.kind === 'scalar' ? type.native : undefined;
}

export function isNumeric(type: FieldType): boolean {
  return type.kind === 'scalar' && NUMBERS.includes(type.scalar);
}

/** As the schema spells it. */
export function typeName(type: FieldType, list = false): string {
  return (type.kind === 'scalar' ? type.scalar : type.name) + (list ? '[]' : '');
}
