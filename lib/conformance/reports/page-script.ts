/// <reference lib="dom" />
import type { Group, Result } from '../results.js';
import type { Tile } from './pictures.js';

export interface PageResult extends Omit<Result, 'actual' | 'verdict'> {
  readonly shrunkMessage?: string;
  readonly tiles?: readonly Tile[];
}

export interface PageData {
  readonly subject: string;
  readonly against?: string;
  readonly summary: string;
  readonly ok: boolean;
  readonly counts: Readonly<Record<string, number>>;
  readonly groups: readonly Omit<Group, 'names'>[];
  readonly results: readonly PageResult[];
}

/** Runs in the browser, from its source text, so it may use nothing from outside itself. All text goes in as text nodes. */
export function pageScript(data: PageData): void {
  const PAGE_SIZE = 50;
  const SEVERITY = ['unsupported', 'pass', 'warn', 'fail', 'timeout', 'crash'];
  const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
  const search = byId('search') as HTMLInputElement;
  const causes = byId('cause') as HTMLSelectElement;
  const operations = byId('operation') as HTMLSelectElement;
  const shown = new Set(['fail', 'crash', 'timeout', 'warn']);
  const isDifferent = byId('different') as HTMLInputElement;
  let pair = '';
  let limit = PAGE_SIZE;

  function make<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    className: string,
    ...children: (Node | string)[]
  ): HTMLElementTagNameMap[Tag] {
    const element = document.createElement(tag);
    element.className = className;
    element.append(...children);
    return element;
  }

  const pairOf = (result: PageResult): string => `${result.srcFormat} → ${result.dstFormat}`;
  const isChosen = (result: PageResult): boolean =>
    result.name.toLowerCase().includes(search.value.toLowerCase()) &&
    (!causes.value || result.cause === causes.value) &&
    (!operations.value || result.command === operations.value);

  function picture({ title, columns, cells }: Tile): HTMLElement {
    const grid = make('div', 'texels');
    grid.style.gridTemplateColumns = `repeat(${columns}, ${Math.max(9, Math.min(44, 176 / columns))}px)`;
    for (const { color, text } of cells) {
      const cell = grid.appendChild(make('i', ''));
      cell.style.background = color;
      cell.dataset.tip = text;
    }
    return make('figure', '', make('figcaption', '', title), grid);
  }

  function card(result: PageResult): HTMLElement {
    const { against, baseline, flaky, status } = result;
    const tags = [baseline === 'known' && 'known', baseline === 'fixed' && 'unexpected pass', flaky && 'flaky'].filter(
      (tag) => typeof tag === 'string',
    );
    const article = make(
      'article',
      '',
      make(
        'h3',
        '',
        make('span', `badge ${status}`, status),
        result.name,
        ...tags.map((tag) => make('span', 'badge', tag)),
      ),
    );
    if (result.cause) article.append(make('p', 'note', result.cause));
    article.append(make('p', '', result.shrunkMessage ?? result.message ?? ''));
    if (against) {
      const law = against.bothLawful ? 'both are lawful' : 'not both are lawful';
      article.append(
        make('p', '', `${against.differingBytes} byte(s) differ from ${data.against} (${against.status}): ${law}.`),
      );
    }
    if (result.tiles) article.append(make('div', 'pictures', ...result.tiles.map(picture)));
    if (result.case)
      article.append(
        make(
          'details',
          '',
          make('summary', '', 'Smallest case, for vkblit run'),
          make('pre', '', JSON.stringify(result.case)),
        ),
      );
    return article;
  }

  function drawList(): void {
    const isListed = (result: PageResult): boolean =>
      isDifferent.checked ? Boolean(result.against) : shown.has(result.status) || result.baseline === 'fixed';
    const urgency = ({ status, baseline }: PageResult): number =>
      SEVERITY.indexOf(status) + (baseline === 'known' ? -2.5 : baseline ? 9 : 0);
    const results = data.results.filter(
      (result) => isChosen(result) && isListed(result) && (!pair || pairOf(result) === pair),
    );
    results.sort((a, b) => urgency(b) - urgency(a));
    byId('listed').textContent = `${results.length} case(s)${pair && ` of ${pair}`}`;
    byId('unpair').hidden = !pair;
    byId('more').hidden = results.length <= limit;
    byId('list').replaceChildren(...results.slice(0, limit).map(card));
  }

  function drawGrid(): void {
    const cells = new Map<string, Map<string, number>>();
    const ran = data.results.filter((result) => isChosen(result) && result.status !== 'unsupported');
    for (const result of ran) {
      const tally = cells.get(pairOf(result)) ?? new Map<string, number>();
      cells.set(pairOf(result), tally.set(result.status, (tally.get(result.status) ?? 0) + 1));
    }
    const columns = [...new Set(ran.map((result) => result.dstFormat))].sort();
    const rows = [...new Set(ran.map((result) => result.srcFormat))].sort().map((src) => {
      const row = make('tr', '', make('th', '', src));
      for (const dst of columns) {
        const key = `${src} → ${dst}`;
        const tally = cells.get(key);
        const cell = row.appendChild(make('td', SEVERITY.findLast((status) => tally?.has(status)) ?? ''));
        if (!tally) continue;
        cell.dataset.tip = `${key}: ${[...tally].map(([status, count]) => `${count} ${status}`).join(', ')}`;
        cell.onclick = () => choosePair(key);
      }
      return row;
    });
    byId('grid').replaceChildren(
      make(
        'tr',
        'heads',
        make('th', '', 'source ↓ destination →'),
        ...columns.map((dst) => make('th', '', make('span', '', dst))),
      ),
      ...rows,
    );
  }

  function choosePair(key: string): void {
    pair = key;
    drawList();
    byId('listed').scrollIntoView();
  }

  function redraw(): void {
    limit = PAGE_SIZE;
    drawGrid();
    drawList();
  }

  document.title = `vkblit: ${data.subject}`;
  byId('subject').textContent = data.subject;
  byId('summary').append(make('span', `badge ${data.ok ? 'pass' : 'fail'}`, data.ok ? 'ok' : 'not ok'), data.summary);
  for (const [status, count] of Object.entries(data.counts)) {
    const box = Object.assign(make('input', ''), { type: 'checkbox', name: status, checked: shown.has(status) });
    box.onchange = () => {
      shown[box.checked ? 'add' : 'delete'](status);
      drawList();
    };
    byId('statuses').append(make('label', '', box, make('span', `badge ${status}`, `${count} ${status}`)));
  }
  for (const { cause } of data.groups)
    causes.append(new Option(`${data.results.filter((result) => result.cause === cause).length} × ${cause}`, cause));
  for (const command of new Set(data.results.map((result) => result.command))) operations.append(new Option(command));
  (isDifferent.parentElement as HTMLElement).hidden = data.against === undefined;
  for (const control of [search, causes, operations, isDifferent]) control.oninput = redraw;
  byId('unpair').onclick = () => choosePair('');
  byId('more').onclick = () => {
    limit += 4 * PAGE_SIZE;
    drawList();
  };
  document.onmousemove = ({ target, clientX, clientY }) => {
    const tip = byId('tip');
    tip.textContent = (target as HTMLElement).dataset?.tip ?? '';
    tip.hidden = !tip.textContent;
    tip.style.left = `${Math.max(0, Math.min(clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${clientY + 16}px`;
  };
  redraw();
}
