const ROOT = new URL(import.meta.url.endsWith('.ts') ? '../../' : '../../../', import.meta.url);

/** `path` is from the root of the package, whether this process runs from the build or from the sources. */
export function packageFile(path: string): URL {
  return new URL(path, ROOT);
}
