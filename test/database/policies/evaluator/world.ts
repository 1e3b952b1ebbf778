// A second reading of the policy language, made from docs/expressions.md and docs/api-writing.md. Each random term
// carries its text and its meaning, so nothing here parses. This folder imports nothing from libs/, not even a type.

export interface Task {
  readonly id: number;
  readonly owner: string | null;
  readonly size: number | null;
  readonly done: boolean | null;
  readonly parentId: number | null;
  readonly deleted: boolean;
  /** The ids at the other end of a many-to-many relation. */
  readonly watchers: readonly string[];
}

export interface Grant {
  readonly role: string;
  readonly scope: string;
  readonly model: string | null;
  readonly expiresAt: number | null;
}

export interface User {
  readonly kind: 'user';
  readonly id: string;
  readonly email: string | null;
  readonly claims: Readonly<Record<string, unknown>>;
  readonly roles: ReadonlySet<string>;
  readonly permissions: { readonly allowed: readonly string[]; readonly denied: readonly string[] };
  readonly grants: readonly Grant[];
  readonly scopes?: readonly string[];
}

export type Caller = User | { readonly kind: 'anonymous' } | { readonly kind: 'service'; readonly id: string };

export interface Scene {
  readonly tasks: readonly Task[];
  readonly principal: Caller;
}

export interface World extends Scene {
  /** The row that bare names belong to. */
  readonly local: Task;
  /** `this`. */
  readonly root: Task;
  readonly before?: Task;
}

export interface Term<Value> {
  readonly text: string;
  readonly value: (world: World) => Value;
}

export const live = ({ tasks }: Scene) => tasks.filter((task) => !task.deleted);
export const user = ({ principal }: Scene) => (principal.kind === 'user' ? principal : undefined);
export const parentOf = (scene: Scene, task: Task | undefined) => live(scene).find(({ id }) => id === task?.parentId);

export function covers(patterns: readonly string[], action: string) {
  return ['*', 'task.*', `*.${action}`, `task.${action}`].some((pattern) => patterns.includes(pattern));
}

export function isPermitted(scene: Scene, action: string) {
  const { allowed = [], denied = [] } = user(scene)?.permissions ?? {};
  return covers(allowed, action) && !covers(denied, action);
}
