export const PAGE_STYLE = `
body { margin: 0; display: grid; grid-template-columns: 16rem minmax(0, 1fr); font-family: system-ui, sans-serif; }
nav {
  position: sticky; top: 0; box-sizing: border-box; height: 100vh; overflow-y: auto;
  padding: 1.25rem 0.75rem; border-right: 1px solid #d8dde3; background: #f6f8fa;
}
nav input { box-sizing: border-box; width: 100%; padding: 0.5rem; border: 1px solid #c4cbd3; border-radius: 4px; font: inherit; }
nav ul { margin: 0.75rem 0; padding: 0; list-style: none; }
nav a { display: block; padding: 0.35rem 0.5rem; border-radius: 4px; color: #24292f; overflow-wrap: anywhere; }
nav li a { font-size: 0.875rem; text-decoration: none; }
nav a:hover { background: #e6eaef; }
nav a[aria-current] { background: #24292f; color: #fff; }
.swagger-ui .info { margin: 1.25rem 0; }
.swagger-ui .scheme-container { padding: 1rem 0; }
.swagger-ui .plain { white-space: pre-wrap; }
.swagger-ui .plain code { padding: 0 0.25em; font-weight: normal; color: inherit; }
.swagger-ui .parameters textarea { min-height: 4rem; }
@media (max-width: 48rem) {
  body { display: block; }
  nav { position: static; height: auto; max-height: 14rem; }
}
`;
