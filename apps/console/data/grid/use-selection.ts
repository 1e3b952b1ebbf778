import { useState } from 'react';
import { SELECTED_ROWS } from '../bulk/bulk-writes.ts';

export interface Selection {
  readonly ids: ReadonlySet<string>;
  /** Every record that matches, loaded or not. */
  readonly isAll: boolean;
  readonly has: (id: string) => boolean;
  /** With `isExtending`, also the rows between this one and the one toggled last. */
  readonly toggle: (index: number, isExtending: boolean) => void;
  readonly toggleLoaded: () => void;
  readonly selectAll: () => void;
  readonly clear: () => void;
}

interface State {
  readonly list: string;
  readonly ids: ReadonlySet<string>;
  readonly isAll: boolean;
  readonly anchor?: number;
}

/** `list` stands for the filters. A selection never outlives them, so an action never reaches rows that are not shown. */
export function useSelection(list: string, loaded: readonly string[]): Selection {
  const nothing: State = { list, ids: new Set(), isAll: false };
  const [state, setState] = useState(nothing);
  if (state.list !== list) setState(nothing);
  const { isAll, anchor } = state;
  const ids = state.ids.size === 0 ? state.ids : new Set(loaded.filter((id) => state.ids.has(id)));
  const choose = (chosen: Iterable<string>, at?: number): void =>
    setState({ list, ids: new Set([...chosen].slice(0, SELECTED_ROWS)), isAll: false, anchor: at });
  return {
    ids,
    isAll,
    has: (id) => isAll || ids.has(id),
    toggle(index, isExtending) {
      const from = isExtending ? (anchor ?? index) : index;
      const range = new Set(loaded.slice(Math.min(from, index), Math.max(from, index) + 1));
      const current = isAll ? loaded : [...ids];
      const isOn = isAll || ids.has(loaded[index] ?? '');
      choose(isOn ? current.filter((id) => !range.has(id)) : new Set([...current, ...range]), index);
    },
    toggleLoaded: () => choose(isAll || ids.size > 0 ? [] : loaded),
    selectAll: () => setState({ ...nothing, isAll: true }),
    clear: () => setState(nothing),
  };
}
