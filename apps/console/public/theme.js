// Runs before the first paint, so that a chosen theme never flashes the other. kit/theme.ts takes over from here.
try {
  document.documentElement.dataset.theme = localStorage.getItem('terrace.theme') ?? 'system';
} catch {
  // Storage is blocked, and the system's theme applies.
}
