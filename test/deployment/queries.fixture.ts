import { readFileSync } from 'node:fs';
import { parse } from 'yaml';

export const ALERTS = parse(readFileSync('infra/prometheus/alerts.yml', 'utf8')).groups.flatMap(({ rules }) => rules);

const { panels } = JSON.parse(readFileSync('infra/grafana/terrace.json', 'utf8'));

/** As Grafana would send them. */
export const DASHBOARD_QUERIES: string[] = panels
  .flatMap(({ targets = [] }) => targets)
  .map(({ expr }) => expr.replaceAll('$job', 'terrace').replaceAll('$__rate_interval', '5m'));

const KEYWORDS = new Set(['and', 'or', 'unless', 'sum', 'max']);

/** Whatever is neither a function, an operator nor a label is taken for a metric, so that a misspelt one is caught. */
export function namesIn(query: string) {
  const selectors = /\{(.*?)\}|\bby \((.*?)\)|\[\w+\]/g;
  const labels = Array.from(query.matchAll(selectors), ([, matchers, grouping]) => matchers ?? grouping ?? '');
  const words = query.replace(selectors, ' ').match(/\b[a-z_]\w*\b(?!\()/g) ?? [];
  return {
    metrics: words.filter((word) => !KEYWORDS.has(word)),
    labels: labels.flatMap((text) => text.replace(/".*?"/g, '').match(/\w+/g) ?? []),
  };
}
