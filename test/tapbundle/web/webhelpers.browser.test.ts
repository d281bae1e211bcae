import { expect, tap, webhelpers } from '../../../ts_tapbundle/index.js';

const { html, fixture } = webhelpers;

tap.test('a fixture is the first element, on the page', async () => {
  const element = await fixture(html` <p>one</p><p>two</p>`);
  expect(element.isConnected).toBeTrue();
  expect(element.textContent).toEqual('one');
  expect((await fixture('<b>plain</b>')).localName).toEqual('b');
});

tap.test('values stay text wherever they go', async () => {
  const text = `"'><b>$& tstest-value-0- --></textarea>`;
  const element = await fixture(
    html`<div title="a > ${text}" lang=${text}><p>1 < 2 ${text}</p><textarea>${text}</textarea></div>`,
  );
  expect(element.querySelector('b')).toBeNull();
  expect([element.title, element.lang]).toEqual([`a > ${text}`, text]);
  expect([...element.children].map((child) => child.textContent)).toEqual([`1 < 2 ${text}`, text]);
});

tap.test('templates, lists and nodes nest, also in a table', async () => {
  const rows = [1, 2].map((n) => html`<tr><td>${n}${null}${document.createElement('hr')}</td></tr>`);
  const table = await fixture(html`<table><tbody>${rows}</tbody></table>`);
  expect(table.innerHTML).toEqual('<tbody><tr><td>1<hr></td></tr><tr><td>2<hr></td></tr></tbody>');
});

tap.test('prefixes bind properties, boolean attributes and listeners', async () => {
  const data = { id: 1 };
  let heard = 0;
  const element = await fixture(
    html`<input .myData=${data} ?required=${true} ?hidden="${false}" @myEvent=${() => heard++}>`,
  );
  element.dispatchEvent(new Event('myEvent'));
  expect(element.myData).toBe(data);
  expect(element.getAttributeNames()).toEqual(['required']);
  expect(heard).toEqual(1);
});

tap.test('a custom element has finished its update', async () => {
  class SlowElement extends HTMLElement {
    connectedCallback() {
      this.updateComplete = new Promise((done) => setTimeout(done)).then(() => this.append('ready'));
    }
  }
  customElements.define('slow-element', SlowElement);
  expect((await fixture(html`<slow-element></slow-element>`)).textContent).toEqual('ready');
});

tap.test('a value that has no place is refused', async () => {
  await expect(fixture(html`<p ${'hidden'}></p>`)).rejects.toThrow('cannot place');
  await expect(fixture(html`only text`)).rejects.toThrow('at least one element');
});

tap.test('expect reads browser values by content', async () => {
  const make = async (n) => [await fixture(html`<i>${n}</i>`), new Headers({ n }), new URL(`http://localhost/${n}`)];
  const [one, again, two] = [await make(1), await make(1), await make(2)];
  expect(one).toEqual(again);
  for (const [index, value] of one.entries()) expect(value).not.toEqual(two[index]);
  expect(new Blob(['a'])).not.toEqual(new Blob(['b']));
});

export default tap.start();
