/** `value` is a JSON array of texts where the operator takes several. */
export interface Filter {
  readonly path: string;
  readonly operator: string;
  readonly value: string;
}

export interface SortKey {
  readonly path: string;
  readonly descending: boolean;
}

/** How a model's grid is set up. All of it is in the URL. */
export interface View {
  readonly search: string;
  readonly filters: readonly Filter[];
  readonly where: string;
  readonly sort: readonly SortKey[];
  readonly trash: boolean;
  readonly hidden: readonly string[];
  readonly widths: ReadonlyMap<string, number>;
}

export const SORT_KEYS = 8;
const [NARROWEST, WIDEST] = [64, 1200];
const PARAMS = ['q', 'filter', 'where', 'sort', 'trash', 'hide', 'width'];

export function columnWidth(pixels: number): number {
  return Math.min(WIDEST, Math.max(NARROWEST, Math.round(pixels)));
}

export function sortTerm({ path, descending }: SortKey): string {
  return descending ? `-${path}` : path;
}

/** A filter is never dropped, however it is written: the server refuses it, and so a slip cannot widen a bulk action. */
export function readView(params: URLSearchParams): View {
  const names = (name: string): string[] => (params.get(name) ?? '').split(',').filter(Boolean);
  const widths = names('width').flatMap((entry) => {
    const [, name, pixels] = /^(.+):(\d+)$/.exec(entry) ?? [];
    return name ? [[name, columnWidth(Number(pixels))] as const] : [];
  });
  return {
    search: params.get('q') ?? '',
    filters: params.getAll('filter').map((text) => {
      const [path = '', operator = '', ...value] = text.split(':');
      return { path, operator, value: value.join(':') };
    }),
    where: params.get('where') ?? '',
    sort: names('sort').map((term) => ({ path: term.replace(/^-/, ''), descending: term.startsWith('-') })),
    trash: params.get('trash') === 'true',
    hidden: names('hide'),
    widths: new Map(widths),
  };
}

/** `params` with the view in place of the one that they had. */
export function writeView(view: Partial<View>, params = new URLSearchParams()): URLSearchParams {
  const { search, filters, where, sort, trash, hidden, widths } = { ...readView(params), ...view };
  const pairs: [string, string][] = [
    ['q', search],
    ...filters.map(({ path, operator, value }): [string, string] => ['filter', `${path}:${operator}:${value}`]),
    ['where', where],
    ['sort', sort.map(sortTerm).join()],
    ['trash', trash ? 'true' : ''],
    ['hide', hidden.join()],
    ['width', Array.from(widths, (entry) => entry.join(':')).join()],
  ];
  const others = [...params].filter(([name]) => !PARAMS.includes(name));
  return new URLSearchParams([...pairs.filter(([, value]) => value !== ''), ...others]);
}

export function isNarrowed({ search, filters, where }: View): boolean {
  return filters.length > 0 || search.trim() !== '' || where.trim() !== '';
}

/** A click on a header goes from ascending to descending to neither. With `adds`, the other keys stay. */
export function toggledSort(sort: readonly SortKey[], path: string, adds: boolean): SortKey[] {
  const kept = adds ? [...sort] : sort.filter((key) => key.path === path);
  const current = kept.find((key) => key.path === path);
  if (!current) return [...kept.slice(0, SORT_KEYS - 1), { path, descending: false }];
  return kept.flatMap((key) => (key !== current ? key : key.descending ? [] : { path, descending: true }));
}
