export const ACTIONS = ['read', 'create', 'update', 'delete'] as const;

interface Role {
  readonly name: string;
  readonly inherits: readonly string[];
  readonly permissions: readonly string[];
}

export function covers(pattern: string, permission: string): boolean {
  const [stem, action = '*'] = pattern.split('.');
  const [wantedStem, wantedAction] = permission.split('.');
  return (stem === '*' || stem === wantedStem) && (action === '*' || action === wantedAction);
}

/** The permissions of the named roles, and of all that they inherit. */
export function inheritedPermissions(roles: readonly Role[], names: readonly string[]): string[] {
  const reached = new Set(names);
  const permissions = new Set<string>();
  for (const name of reached) {
    const role = roles.find((each) => each.name === name);
    for (const parent of role?.inherits ?? []) reached.add(parent);
    for (const permission of role?.permissions ?? []) permissions.add(permission);
  }
  return [...permissions];
}

/** Takes one permission away. A pattern for its whole model gives way to the model's other actions. */
export function without(permissions: readonly string[], permission: string): string[] {
  const [stem] = permission.split('.');
  const spelt = permissions.flatMap((each) =>
    each === `${stem}.*` ? ACTIONS.map((action) => `${stem}.${action}`) : each,
  );
  return [...new Set(spelt)].filter((each) => each !== permission);
}
