import { useSyncExternalStore } from 'react';

export type Theme = 'system' | 'light' | 'dark';

const CHANGED = 'terrace-theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function subscribe(notify: () => void): () => void {
  addEventListener(CHANGED, notify);
  systemIsDark.addEventListener('change', notify);
  return () => {
    removeEventListener(CHANGED, notify);
    systemIsDark.removeEventListener('change', notify);
  };
}

function chosen(): Theme {
  const { theme } = document.documentElement.dataset;
  return theme === 'light' || theme === 'dark' ? theme : 'system';
}

export function setTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme;
  dispatchEvent(new Event(CHANGED));
  try {
    localStorage.setItem('terrace.theme', theme);
  } catch {
    // Storage is blocked, and the choice lasts as long as the page.
  }
}

export function useTheme(): { readonly theme: Theme; readonly resolved: 'light' | 'dark' } {
  const theme = useSyncExternalStore(subscribe, chosen);
  const system = useSyncExternalStore(subscribe, () => (systemIsDark.matches ? 'dark' : 'light'));
  return { theme, resolved: theme === 'system' ? system : theme };
}
