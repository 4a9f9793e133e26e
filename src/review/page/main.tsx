import { render } from 'preact';
import { App } from './app.js';
import { releaseFocusAfterClicks } from './state/keys.js';

const root = document.getElementById('app')!;
root.replaceChildren();
render(<App />, root);
releaseFocusAfterClicks();
