/** Lets the browser stream a download of the admin API to disk, however large it is. The session's cookie goes with it. */
export function saveFrom(path: string): void {
  Object.assign(document.createElement('a'), { href: `/v1${path}`, download: '' }).click();
}
