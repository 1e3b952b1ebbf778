/**
 * Has the browser save what a link of the runtime leads to, straight to disk. The tab that this opens closes by itself
 * when the download starts. If the link is refused, the tab shows why, and the console's own stays as it was.
 */
export function openDownload(url: string): void {
  window.open(url, '_blank', 'noopener');
}
