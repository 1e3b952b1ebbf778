import type { OutlineModel } from '#codegen';
import { fieldError } from '../../api/index.ts';
import { keyParts } from '../../data/models/record-id.ts';
import { requireObject } from '../json-object.ts';

/** Each is a parameter of the page's URL, so that a question can be shared. */
const BLANK_QUESTION = {
  as: 'anonymous',
  user: '',
  id: '',
  email: '',
  roles: '',
  claims: '',
  allow: '',
  deny: '',
  grants: '',
  scopes: '',
  model: '',
  action: 'read',
  record: '',
  data: '',
};

export type Question = Readonly<typeof BLANK_QUESTION>;

export function questionIn(params: URLSearchParams): Question {
  const given = Object.entries(BLANK_QUESTION).map(([name, blank]) => [name, params.get(name) ?? blank]);
  return Object.fromEntries(given) as Question;
}

export function paramsOf(question: Question): URLSearchParams {
  return new URLSearchParams(Object.entries(question).filter(([, value]) => value !== ''));
}

export function listIn(text: string): string[] {
  return text.split(',').filter(Boolean);
}

/** Whether the question has all that its action needs. */
export function isComplete({ as, user, model, action, record, data }: Question): boolean {
  const hasSubject = action === 'create' || record !== '' || (action !== 'update' && data !== '');
  return model !== '' && hasSubject && (as !== 'stored' || user !== '');
}

/** The body of `POST /explain`. Throws an error that names the field at fault. */
export function requestOf(question: Question, model: OutlineModel | undefined): object {
  const { action, record, data } = question;
  const isStored = action !== 'create' && record !== '';
  if (action !== 'create' && !isComplete({ ...question, as: 'anonymous' })) {
    throw fieldError(
      'id',
      action === 'update' ? 'Give the id of a record.' : 'Give the id of a record, or make one up below.',
    );
  }
  return {
    principal: principalOf(question),
    model: question.model,
    action,
    ...(isStored && { id: model && model.key.length > 1 ? keyParts(model, record) : record }),
    ...((!isStored || action === 'update') && { data: requireObject('data', data) }),
  };
}

function principalOf({ as, user, id, email, roles, claims, allow, deny, grants, scopes }: Question): object {
  const scoped = scopes && { scopes: listIn(scopes) };
  if (as === 'stored') {
    if (!user) throw fieldError('principal.id', 'Choose a user.');
    return { kind: as, id: user, ...scoped };
  }
  if (as !== 'user') return { kind: as };
  return {
    kind: as,
    ...(id && { id }),
    ...(email && { email }),
    roles: listIn(roles),
    claims: requireObject('claims', claims),
    allow: listIn(allow),
    deny: listIn(deny),
    grants: listIn(grants).map(grantOf),
    ...scoped,
  };
}

function grantOf(text: string): object {
  const [, role, model, scope] = /^(\S+) on (?:(\w+) )?(.+)$/.exec(text) ?? [];
  if (!role)
    throw fieldError('principal.grants', `Write "${text}" as a role on a scope, such as: editor on Project 42.`);
  return { role, model, scope };
}
