/**
 * Runs in the browser. Swagger UI is given one tag at a time, because it cannot draw hundreds of models that refer to
 * each other. Changing the tag keeps the token, which lives in memory alone.
 */
export const PAGE_SCRIPT = `
const links = [...document.querySelectorAll('nav li a')];

function documentUrl() {
  const current = links.find((link) => link.hash === location.hash) ?? links[0];
  for (const link of links) link.ariaCurrent = link === current ? 'page' : null;
  return document.body.dataset.document + '?tag=' + encodeURIComponent(current.textContent);
}

// Descriptions hold a tenant's words, so they are never read as Markdown or HTML. Only backticks mean anything.
const plainText = ({ React }) => ({
  wrapComponents: {
    Markdown: () => ({ source }) => {
      // Swagger UI sends labels of its own this way too, such as "<i>Default value</i> : 20".
      const parts = String(source ?? '').replace(/^<i>([\\w ]+)<\\/i> :/, '$1:').split('\`');
      const spans = parts.map((part, index) => (index % 2 ? React.createElement('code', null, part) : part));
      return React.createElement('div', { className: 'renderedMarkdown plain' }, ...spans);
    },
  },
});

const ui = SwaggerUIBundle({
  url: documentUrl(),
  dom_id: '#operations',
  plugins: [plainText],
  validatorUrl: null,
});

addEventListener('hashchange', () => {
  const url = documentUrl();
  ui.specActions.updateUrl(url);
  ui.specActions.download(url);
  scrollTo(0, 0);
});

document.querySelector('nav input').addEventListener('input', ({ target }) => {
  const wanted = target.value.toLowerCase();
  for (const link of links) link.parentElement.hidden = !link.textContent.toLowerCase().includes(wanted);
});
`;
