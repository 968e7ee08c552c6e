/** The page's style sheet, light or dark as the reader's system is. */
export const STYLE = `
:root { color-scheme: light dark; --page: #f4f5f2; --card: #fff; --text: #1d2623; --faint: #5f6b66; --line: #dde1db;
  --check: #eceee9; --accent: #d9590d; --fault: #b3261e }
@media (prefers-color-scheme: dark) {
  :root { --page: #141917; --card: #1e2522; --text: #e6ebe8; --faint: #9aa7a1; --line: #323c38; --check: #28302d;
    --accent: #ffa25c; --fault: #ff9c94 }
}
* { box-sizing: border-box }
body { margin: 0; padding: clamp(14px, 3vw, 32px); background: var(--page); color: var(--text);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
a { color: inherit }
h1 { margin: 0; font-size: 24px; letter-spacing: -.01em }
h2 { margin: 22px 0 8px; color: var(--faint); font-size: 12px; letter-spacing: .08em; text-transform: uppercase }
h3 { margin: 10px 12px 6px; font-size: 13px }
header p { margin: 2px 0 0 }
header p, small, dt, figcaption { color: var(--faint); font-weight: 400 }
header b { color: var(--fault) }
small { float: right; margin-left: 8px; font-size: inherit }
.maps, .cards { display: grid; gap: 12px; grid-template-columns: repeat(auto-fill, minmax(min(164px, 46%), 1fr)) }
.maps { grid-template-columns: repeat(auto-fit, minmax(min(280px, 100%), 1fr)) }
@media (min-width: 1000px) {
  main { display: grid; gap: 24px; grid-template-columns: minmax(300px, 2fr) 4fr; align-items: start }
  aside { position: sticky; top: 0; max-height: 100vh; overflow-y: auto }
}
figure, article, details { margin: 0; overflow: hidden; border: 1px solid var(--line); border-radius: 8px;
  background: var(--card) }
details { grid-column: 1 / -1; padding: 10px 12px }
ul { margin: 6px 0 0; padding-left: 18px }
svg { display: block; width: 100%; max-height: 220px; padding: 0 8px; overflow: visible }
figure:only-of-type svg { max-height: 70vh }
polygon, circle { fill: var(--accent); fill-opacity: .14; stroke: var(--accent); stroke-width: 1px;
  stroke-linejoin: round; vector-effect: non-scaling-stroke }
.pictured polygon { fill-opacity: 0 }
.crowded polygon { stroke-opacity: .35 }
svg a:is(:hover, :focus) polygon { fill-opacity: .4; stroke-opacity: 1 }
figcaption { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 16px; margin: 6px 12px 10px;
  font-size: 12px }
article { content-visibility: auto; contain-intrinsic-size: auto 320px; scroll-margin: 30vh }
article:target { outline: 3px solid var(--accent) }
img { display: block; width: 100%; aspect-ratio: 1; object-fit: contain;
  background: repeating-conic-gradient(var(--check) 0 25%, var(--card) 0 50%) 0 0 / 16px 16px }
.fault { margin: 0; padding: 12px; border-bottom: 1px solid var(--line); color: var(--fault); font-size: 13px }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0 8px; margin: 0 12px 12px; font-size: 12px }
dd { margin: 0 }
`;
