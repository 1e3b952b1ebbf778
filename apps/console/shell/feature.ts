import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import type { Params, RouteObject } from 'react-router';
import type { Role } from '../api/types.ts';

/** Who is shown a page. The API decides for itself what they may do. */
export interface Audience {
  readonly operator?: boolean;
  readonly role?: Role;
}

export interface NavEntry extends Audience {
  readonly group: 'Workspace' | 'Operator' | 'Top' | 'Build' | 'Access' | 'Activity' | 'Foot';
  readonly order: number;
  readonly label: string;
  readonly to: string;
  readonly icon: LucideIcon;
  /** The pages below `to` do not count as this entry. */
  readonly end?: boolean;
  /** Further words by which the command palette finds it. */
  readonly keywords?: readonly string[];
  /** Only the command palette lists it. */
  readonly hidden?: boolean;
}

/** What a folder's `feature.ts` adds to the console. It is in the first bundle, so it loads its pages lazily. */
export interface Feature {
  /** Open to anyone, and outside the frame. */
  readonly publicRoutes?: readonly RouteObject[];
  readonly routes?: readonly RouteObject[];
  readonly nav?: readonly NavEntry[];
  /** Relative to `/t/:slug`. */
  readonly tenantRoutes?: readonly RouteObject[];
  readonly tenantNav?: readonly NavEntry[];
}

export interface PageHandle extends Audience {
  readonly title: string | ((params: Params) => string | undefined);
  /** The breadcrumb before this page's own. */
  readonly parent?: readonly [label: string, to: string];
}

/** An empty path makes an index route. */
export function page(
  path: string,
  title: PageHandle['title'],
  load: () => Promise<ComponentType>,
  { children, ...rest }: Omit<PageHandle, 'title'> & { readonly children?: RouteObject[] } = {},
): RouteObject {
  const handle: PageHandle = { title, ...rest };
  const lazy = async (): Promise<{ Component: ComponentType }> => ({ Component: await load() });
  return path === '' && !children ? { index: true, handle, lazy } : { path, handle, lazy, children };
}
