import { useMemo } from 'react';
import { useSearchParams } from 'react-router';
import { readView, writeView, type View } from './view.ts';

export type SetView = (change: Partial<View>) => void;

/** A change to which records are shown is a step in the browser's history. Typing and laying out are not. */
export function useView(): [View, SetView] {
  const [params, setParams] = useSearchParams();
  const text = writeView(readView(params)).toString();
  const view = useMemo(() => readView(new URLSearchParams(text)), [text]);
  const setView: SetView = (change) => {
    const isStep = ['filters', 'where', 'sort', 'trash'].some((name) => name in change);
    setParams(writeView(change, new URLSearchParams(location.search)), { replace: !isStep });
  };
  return [view, setView];
}
