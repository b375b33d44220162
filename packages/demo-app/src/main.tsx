import './ui/theme.css';
import './ui/base.css';
import { render } from 'preact';
import { App } from './app/app.tsx';
import { followHistory } from './app/navigation.ts';
import { keepOffline } from './offline/register.ts';
import { followRoute } from './workspaces/connection.ts';

followHistory();
followRoute();
keepOffline();
render(<App />, document.getElementById('app') ?? document.body);
