import { compileSchema, modelNamed, scalarNamed } from '#schema';
import { parseInput } from './input.ts';
import { parseJson } from './json/parse.ts';

const DECLARATIONS = `
enum Size {
  SMALL @map("s")
  LARGE
}
type Address {
  city  String   @trim @non_blank
  zip   String?  @regex("^[0-9]{5}$")
  floor Int      @default(0)
  size  Size     @default(SMALL)
  tags  String[]
  since DateTime?
  id    BigInt?
  next  Address?
}`;

/** The field `value`, declared as in `Int? @range(min: 1)`. */
export function declare(declaration: string) {
  const schema = compileSchema(`${DECLARATIONS}\nmodel Row {\n id Int @id\n value ${declaration}\n}`);
  return { schema, field: scalarNamed(modelNamed(schema, 'Row'), 'value') };
}

export function readField(declaration: string, jsonText: string) {
  const { schema, field } = declare(declaration);
  return parseInput(schema, field, parseJson(jsonText));
}

/** Each fault as `path code`. */
export function faultsOf(declaration: string, jsonText: string): string[] {
  const result = readField(declaration, jsonText);
  return 'errors' in result ? result.errors.map(({ field, code }) => `${field} ${code}`) : [];
}
