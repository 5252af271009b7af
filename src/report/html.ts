// Markup from templates in which every value is text, unless it is markup made here.

export class Markup {
  constructor(readonly text: string) {}
}

type Value = Markup | string | number | false | null | undefined | readonly Value[];

function render(value: Value): string {
  if (value instanceof Markup) return value.text;
  if (typeof value === "string") return value.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  if (typeof value === "number") return `${value}`;
  return value ? value.map(render).join("") : "";
}

export function html(strings: TemplateStringsArray, ...values: Value[]): Markup {
  return new Markup(strings.reduce((text, string, index) => text + render(values[index - 1]) + string));
}

export function table(rows: readonly (readonly string[])[]): Markup {
  const [head, ...body] = rows;
  const cells = (row: readonly string[]): Markup =>
    html`<tr><th scope="row">${row[0]}</th>${row.slice(1).map((cell) => html`<td>${cell}</td>`)}</tr>`;
  return html`<table><thead><tr>${head.map((cell) => html`<th>${cell}</th>`)}</tr></thead><tbody>${body.map(cells)}</tbody></table>`;
}

/** Data for the page's script. No text in it can close the element. */
export function jsonScript(id: string, data: unknown): Markup {
  return html`<script type="application/json" id="${id}">${new Markup(JSON.stringify(data).replaceAll("<", "\\u003c"))}</script>`;
}
