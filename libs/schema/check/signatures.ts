import type { Signature, Signatures } from './attributes.ts';

function takes(required: readonly string[], ...optional: string[]): Signature {
  return { parameters: [...required, ...optional], required: required.length };
}

function repeats(signature: Signature): Signature {
  return { ...signature, repeats: true };
}

const FLAG = takes([]);
const NAMED = takes(['name']);
const RULE = repeats(takes(['actions', 'condition']));

export const VALIDATORS: Signatures = {
  '@length': takes([], 'min', 'max', 'message'),
  '@range': takes([], 'min', 'max', 'message'),
  '@multiple_of': takes(['factor'], 'message'),
  '@regex': repeats(takes(['pattern'], 'message')),
  '@starts_with': takes(['text'], 'message'),
  '@ends_with': takes(['text'], 'message'),
  '@contains': repeats(takes(['text'], 'message')),
  '@email': takes([], 'message'),
  '@uri': takes([], 'message'),
  '@iso4217': takes([], 'message'),
  '@non_blank': takes([], 'message'),
};

export const CLAIM: Signatures = { ...VALIDATORS, '@trim': FLAG, '@lower': FLAG };

export const SHAPE_MEMBER: Signatures = { ...CLAIM, '@default': takes(['value']) };

export const SCALAR_FIELD: Signatures = {
  ...CLAIM,
  '@id': takes([], 'map', 'sort'),
  '@unique': takes([], 'map', 'sort', 'where'),
  '@default': takes(['value'], 'map'),
  '@map': NAMED,
  '@updatedAt': FLAG,
  '@ignore': FLAG,
  '@slug': takes(['from']),
  '@file': takes([], 'maxSize', 'types'),
  '@readonly': FLAG,
  '@writeonly': FLAG,
  '@server_only': FLAG,
  '@pii': FLAG,
  '@sensitive': FLAG,
  '@version': FLAG,
  '@allow': RULE,
  '@deny': RULE,
  '@renamed_from': NAMED,
  '@backfill': takes(['value']),
};

export const RELATION_FIELD: Signatures = {
  '@relation': takes([], 'name', 'fields', 'references', 'onDelete', 'onUpdate', 'map'),
  '@ignore': FLAG,
};

export const MODEL: Signatures = {
  '@@id': takes(['fields'], 'name', 'map'),
  '@@unique': repeats(takes(['fields'], 'name', 'map', 'where')),
  '@@index': repeats(takes(['fields'], 'name', 'map', 'type', 'where')),
  '@@fulltext': repeats(takes(['fields'], 'map')),
  '@@map': NAMED,
  '@@schema': NAMED,
  '@@ignore': FLAG,
  '@@allow': RULE,
  '@@deny': RULE,
  '@@permissions': FLAG,
  '@@check': repeats(takes(['condition'], 'message')),
  '@@soft_delete': FLAG,
  '@@search': takes(['fields']),
  '@@route': NAMED,
  '@@list': takes([], 'default', 'max'),
  '@@emit': takes(['event'], 'second', 'third'),
  '@@audit': takes([], 'enabled', 'track'),
  '@@renamed_from': NAMED,
};

export const ENUM: Signatures = { '@@map': NAMED, '@@schema': NAMED, '@@renamed_from': NAMED };

export const ENUM_VALUE: Signatures = { '@map': NAMED, '@renamed_from': NAMED };

const CALL_RULE = repeats(takes(['condition']));

export const PROCEDURE: Signatures = { '@@allow': CALL_RULE, '@@deny': CALL_RULE, '@@timeout': takes(['duration']) };

export const JOB: Signatures = {
  '@@cron': takes(['schedule'], 'timeZone'),
  '@@on': repeats(takes(['event'], 'where')),
  '@@attempts': takes(['count']),
  '@@timeout': takes(['duration']),
};

export const INDEX_PART = takes([], 'sort', 'ops');
