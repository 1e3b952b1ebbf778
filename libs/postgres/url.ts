interface Destination {
  readonly database: string;
  readonly login?: string;
  readonly password?: string;
}

/** Another database, and perhaps another login, on the same server and with the same TLS settings. */
export function withDatabase(url: string, { database, login, password }: Destination): string {
  const result = new URL(url);
  result.pathname = `/${encodeURIComponent(database)}`;
  if (login !== undefined) {
    // The first login's password is never offered for the second.
    setCredential(result, 'user', login);
    setCredential(result, 'password', password ?? '');
  } else if (password !== undefined) {
    setCredential(result, 'password', password);
  }
  return result.href;
}

/** A URL for a Unix socket has no host, and so carries its credentials as parameters. Those win over the others. */
function setCredential(url: URL, name: 'user' | 'password', value: string): void {
  if (url.searchParams.has(name)) url.searchParams.delete(name);
  if (url.host !== '') url[name === 'user' ? 'username' : 'password'] = encodeURIComponent(value);
  else if (value !== '') url.searchParams.set(name, value);
}
