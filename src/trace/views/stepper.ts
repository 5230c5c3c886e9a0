/** The script of a trace's page. All content is already in the page, so it only shows and hides. */
export const STEPPER = `
const all = (selector) => [...document.querySelectorAll(selector)];
const slider = document.querySelector('input');
const last = Number(slider.max);
const tabs = all('[data-tab]');
const details = all('.detail > div');
let step = last;
let tab = 0;

function reveal(item, box) {
  if (!item || !box) return;
  const [inner, outer] = [item.getBoundingClientRect(), box.getBoundingClientRect()];
  box.scrollTop += Math.max(0, inner.bottom - outer.bottom + 12) - Math.max(0, outer.top + 60 - inner.top);
}

function show(wanted) {
  const open = details[step].querySelector('details')?.open;
  step = Math.max(0, Math.min(last, wanted));
  slider.value = step;
  document.querySelector('output').textContent = step === 0 ? 'Start' : 'Step ' + step + ' of ' + last;
  details.forEach((each, at) => (each.hidden = at !== step));
  details[step].querySelector('details')?.toggleAttribute('open', Boolean(open));
  for (const each of all('[data-shows]')) each.hidden = !each.dataset.shows.split(' ').includes(tab + ':' + step);
  tabs.forEach((each, at) => each.setAttribute('aria-pressed', at === tab));
  for (const each of all('[aria-current]')) each.removeAttribute('aria-current');
  for (const each of all('[data-step="' + step + '"]')) {
    each.setAttribute('aria-current', 'step');
    reveal(each.querySelector('rect') ?? each, each.closest('.scroll, ol'));
  }
  for (const each of all('[data-move]')) each.disabled = step === (each.dataset.move < 0 ? 0 : last);
}

function go(wanted) {
  show(wanted);
  history.replaceState(null, '', '#' + step);
}

const MOVES = { ArrowLeft: -1, ArrowUp: -1, k: -1, ArrowRight: 1, ArrowDown: 1, j: 1, PageUp: -10, PageDown: 10, Home: -last, End: last };
addEventListener('keydown', (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === 'v') tab = (tab + 1) % Math.max(1, tabs.length);
  else if (!(event.key in MOVES)) return;
  event.preventDefault();
  go(step + (MOVES[event.key] ?? 0));
});
addEventListener('click', ({ target }) => {
  const data = target.closest('[data-step], [data-move], [data-tab]')?.dataset;
  if (!data) return;
  tab = Number(data.tab ?? tab);
  go(data.step ? Number(data.step) : step + Number(data.move ?? 0));
});
slider.addEventListener('input', () => go(Number(slider.value)));
const follow = () => show(/^#\\d+$/.test(location.hash) ? Number(location.hash.slice(1)) : last);
addEventListener('hashchange', follow);
follow();
`;
