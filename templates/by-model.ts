import { ROUTES } from './schema.ts';

/** A member for each model, under its name with a small first letter. */
export function byModel(make: (route: string, name: string) => unknown): unknown {
  const members = Object.entries<string>(ROUTES).map(([model, route]) => {
    const name = model.charAt(0).toLowerCase() + model.slice(1);
    return [name, make(route, name)] as const;
  });
  return Object.fromEntries(members);
}
