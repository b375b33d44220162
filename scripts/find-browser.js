import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { chromium } from '@playwright/test';

const COMMANDS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'microsoft-edge',
  'msedge',
];

/** @param {string} path */
function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** @param {string} command */
function placesOnPath(command) {
  const file = process.platform === 'win32' ? command.replace(/(\.exe)?$/i, '.exe') : command;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, file));
}

function usualPlaces() {
  if (process.platform === 'darwin') {
    return ['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
      (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
    );
  }
  if (process.platform === 'win32') {
    return ['LOCALAPPDATA', 'PROGRAMFILES', 'PROGRAMFILES(X86)']
      .flatMap((variable) => process.env[variable] ?? [])
      .flatMap((folder) => [
        join(folder, 'Google/Chrome/Application/chrome.exe'),
        join(folder, 'Microsoft/Edge/Application/msedge.exe'),
      ]);
  }
  return ['/usr/bin/chromium', '/opt/google/chrome/chrome', '/opt/microsoft/msedge/msedge'];
}

/**
 * The path of a Chromium-based browser: the one that `OFFSHOOT_BROWSER` names, or else one on PATH,
 * in a usual place, or installed by Playwright.
 *
 * @returns {string | undefined}
 */
export function findBrowser() {
  const chosen = process.env.OFFSHOOT_BROWSER;
  if (!chosen) {
    const places = [...COMMANDS.flatMap(placesOnPath), ...usualPlaces(), chromium.executablePath()];
    return places.find(isExecutable);
  }
  const found = [resolve(chosen), ...placesOnPath(chosen)].find(isExecutable);
  if (found) return found;
  throw new Error(
    `OFFSHOOT_BROWSER is "${chosen}", which is not a program. Point it at Chromium, or unset it.`,
  );
}

/**
 * The path of Firefox: the one that `OFFSHOOT_FIREFOX` names, or else one on PATH or in a usual place.
 *
 * @returns {string | undefined}
 */
export function findFirefox() {
  const chosen = process.env.OFFSHOOT_FIREFOX;
  if (!chosen) {
    const onPath = ['firefox-esr', 'firefox'].flatMap(placesOnPath);
    return [...onPath, '/Applications/Firefox.app/Contents/MacOS/firefox'].find(isExecutable);
  }
  const found = [resolve(chosen), ...placesOnPath(chosen)].find(isExecutable);
  if (found) return found;
  throw new Error(
    `OFFSHOOT_FIREFOX is "${chosen}", which is not a program. Point it at Firefox, or unset it.`,
  );
}
