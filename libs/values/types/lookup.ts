import { enumNamed, type FieldType, type Scalar, type Schema } from '#schema';
import { bitsType } from './bits.ts';
import { booleanType } from './boolean.ts';
import { bytesType } from './bytes.ts';
import { dateTimeType } from './date-time.ts';
import { dateType } from './date.ts';
import { decimalType, moneyType } from './decimal.ts';
import { enumType } from './enum.ts';
import { fileType } from './file.ts';
import { doubleType, realType } from './float.ts';
import { inetType } from './inet.ts';
import { bigIntType, intType, oidType, smallIntType } from './integer.ts';
import { jsonType } from './json.ts';
import { charType, stringType } from './string.ts';
import { timeType, zonedTimeType } from './time.ts';
import { uuidType } from './uuid.ts';
import type { ValueType } from './value-type.ts';
import { xmlType } from './xml.ts';

const SCALARS: Readonly<Record<Scalar, ValueType>> = {
  String: stringType(),
  Boolean: booleanType,
  Int: intType,
  BigInt: bigIntType,
  Float: doubleType,
  Decimal: decimalType(),
  DateTime: dateTimeType(true),
  Json: jsonType,
  Bytes: bytesType,
  File: fileType,
};

/** The `@db.*` types that differ from their scalar. */
const NATIVES: Readonly<Record<string, (...args: number[]) => ValueType>> = {
  VarChar: stringType,
  Char: (length = 1) => charType(length),
  Bit: (length = 1) => bitsType(length, length),
  VarBit: (length) => bitsType(0, length),
  Uuid: () => uuidType,
  Xml: () => xmlType,
  Inet: () => inetType,
  SmallInt: () => smallIntType,
  Oid: () => oidType,
  Real: () => realType,
  Decimal: decimalType,
  Money: () => moneyType,
  Timestamp: (digits) => dateTimeType(false, digits),
  Timestamptz: (digits) => dateTimeType(true, digits),
  Date: () => dateType,
  Time: timeType,
  Timetz: zonedTimeType,
};

const prepared = new WeakMap<object, ValueType>();

function once(key: object, prepare: () => ValueType): ValueType {
  let type = prepared.get(key);
  if (!type) prepared.set(key, (type = prepare()));
  return type;
}

export function valueTypeOf(schema: Schema, type: FieldType): ValueType {
  if (type.kind === 'shape') return jsonType;
  if (type.kind === 'enum') {
    const declared = enumNamed(schema, type.name);
    return once(declared, () => enumType(declared));
  }
  const { scalar, native } = type;
  if (!native) return SCALARS[scalar];
  return once(native, () => NATIVES[native.name]?.(...native.args) ?? SCALARS[scalar]);
}
