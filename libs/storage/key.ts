const SEGMENT = /^[A-Za-z0-9][\w.-]{0,199}$/;

/**
 * A key is segments of letters, digits, `.`, `_` and `-`, each starting with a letter or digit. It so needs no escaping
 * as a path or in a URL, and cannot leave its folder. Keys are made from ids, never from users' text, so a bad one is a bug.
 */
export function checkKey(key: string): string {
  if (!key.split('/').every((segment) => SEGMENT.test(segment)))
    throw new Error(`${JSON.stringify(key)} is not an object key.`);
  return key;
}

export function checkFolder(folder: string): string {
  if (!folder.endsWith('/')) throw new Error(`The folder ${JSON.stringify(folder)} does not end with a slash.`);
  return `${checkKey(folder.slice(0, -1))}/`;
}
