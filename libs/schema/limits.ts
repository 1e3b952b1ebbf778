import type { Limit } from '#problem';

export const SCHEMA_SIZE: Limit = { name: 'schemaSize', max: 2_000_000, unit: 'bytes of schema source' };
export const SCHEMA_MODELS: Limit = { name: 'schemaModels', max: 1000, unit: 'models in a schema' };
export const SCHEMA_TOKENS: Limit = { name: 'schemaTokens', max: 400_000, unit: 'words and symbols in a schema' };
export const BLOCK_TOKENS: Limit = { name: 'blockTokens', max: 50_000, unit: 'words and symbols in a block' };
export const SCHEMA_BLOCKS: Limit = { name: 'schemaBlocks', max: 5000, unit: 'blocks in a schema' };
export const EXPANDED_SIZE: Limit = {
  name: 'expandedSize',
  max: 2_000_000,
  unit: 'characters of fields and attributes, with mixins expanded',
};
export const ENUM_VALUES: Limit = { name: 'enumValues', max: 5000, unit: 'values in an enum' };
export const ENUM_USES: Limit = {
  name: 'enumUses',
  max: 1_000_000,
  unit: 'characters of stored enum values, counted once for each field that has the enum',
};
export const ATTRIBUTES: Limit = { name: 'attributes', max: 500, unit: 'attributes on a field or a block' };
/** PostgreSQL allows 1,600 columns; the rest is room for those that deploys add, hide and drop. */
export const MODEL_FIELDS: Limit = { name: 'modelFields', max: 1000, unit: 'fields in a block' };
export const INDEX_FIELDS: Limit = { name: 'indexFields', max: 32, unit: 'fields in an index or a foreign key' };
export const NAME_LENGTH: Limit = { name: 'nameLength', max: 200, unit: 'characters in a name' };
export const MIXIN_DEPTH: Limit = { name: 'mixinDepth', max: 16, unit: 'levels of mixins' };
export const EXPRESSION_LENGTH: Limit = { name: 'expressionLength', max: 16_000, unit: 'characters in an expression' };
export const EXPRESSION_DEPTH: Limit = { name: 'expressionDepth', max: 32, unit: 'levels in an expression' };
export const EXPRESSION_RELATIONS: Limit = {
  name: 'expressionRelations',
  max: 32,
  unit: 'steps through relations in an expression',
};
export const CALL_ARGUMENTS: Limit = { name: 'callArguments', max: 32, unit: 'arguments of a function' };
export const NUMBER_DIGITS: Limit = { name: 'numberDigits', max: 1000, unit: 'digits in a number, written out' };
export const PATTERN_LENGTH: Limit = { name: 'patternLength', max: 1000, unit: 'characters in a regular expression' };
export const PATTERN_SIZE: Limit = {
  name: 'patternSize',
  max: 5000,
  unit: 'instructions in a compiled regular expression',
};
export const PATTERNS: Limit = {
  name: 'patterns',
  max: 20_000,
  unit: 'characters in all of the regular expressions of a schema',
};
export const PATTERN_WORK: Limit = {
  name: 'patternWork',
  max: 100_000,
  unit: 'instructions in all of the regular expressions of a schema, where a Unicode class counts as 500',
};
export const DEFAULT_DEPTH: Limit = { name: 'defaultDepth', max: 32, unit: 'levels in a JSON default' };
export const LIST_SIZE: Limit = { name: 'listSize', max: 1000, unit: 'records in a page' };
export const ROUTINES: Limit = { name: 'routines', max: 500, unit: 'procedures and jobs in a schema' };
export const PARAMETERS: Limit = { name: 'parameters', max: 100, unit: 'arguments of a procedure or a job' };
export const PROCEDURE_TIMEOUT: Limit = { name: 'procedureTimeout', max: 30_000, unit: 'milliseconds for a call' };
export const JOB_TIMEOUT: Limit = { name: 'jobTimeout', max: 300_000, unit: 'milliseconds for an attempt at a job' };
export const JOB_ATTEMPTS: Limit = { name: 'jobAttempts', max: 25, unit: 'attempts at a job' };
export const FILE_FIELDS: Limit = { name: 'fileFields', max: 100, unit: 'File fields in a schema' };
/** The most that S3 takes in one presigned request. */
export const FILE_SIZE: Limit = { name: 'fileSize', max: 5 * 1024 ** 3, unit: 'bytes in a file' };
export const FILE_TYPES: Limit = { name: 'fileTypes', max: 100, unit: 'types that a File field accepts' };
export const DIAGNOSTICS: Limit = { name: 'diagnostics', max: 500, unit: 'errors, and as many warnings, in one run' };
