import { useEffect, useState } from 'react';
import { useLocation, useNavigate } from 'react-router';

function remember(page: string, token: string): void {
  try {
    sessionStorage.setItem(`terrace.token.${page}`, token);
  } catch {
    // Storage is blocked, and the link has to be opened again after signing in.
  }
}

function recall(page: string): string {
  try {
    return sessionStorage.getItem(`terrace.token.${page}`) ?? '';
  } catch {
    return '';
  }
}

/**
 * The token in the link that opened this page, and a way to forget it. It leaves the address bar and the history at
 * once, and is kept in the tab, so that it outlasts a reload or a sign-up.
 */
export function useMailedToken(): [token: string, forget: () => void] {
  const { pathname, search, hash } = useLocation();
  const navigate = useNavigate();
  const linked = new URLSearchParams(hash.slice(1)).get('token');
  const [token, setToken] = useState(() => linked ?? recall(pathname));
  if (linked && linked !== token) setToken(linked);
  useEffect(() => {
    if (!linked) return;
    remember(pathname, linked);
    void navigate({ pathname, search }, { replace: true });
  }, [linked, pathname, search, navigate]);
  return [token, () => remember(pathname, '')];
}
