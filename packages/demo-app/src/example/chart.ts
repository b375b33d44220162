export const RUN_MS = [84, 88, 86, 112, 91, 85, 87, 94, 131, 86, 89, 85, 104, 90, 86];
const LIMIT_MS = 100;

/** A small PNG as a data URL, drawn here so that the example ships no binary. */
export function drawChart(): string {
  const canvas = Object.assign(document.createElement('canvas'), { width: 400, height: 170 });
  const pen = canvas.getContext('2d');
  if (pen) {
    pen.fillStyle = '#f7f8f7';
    pen.fillRect(0, 0, 400, 170);
    RUN_MS.forEach((ms, run) => {
      pen.fillStyle = ms > LIMIT_MS ? '#d0544b' : '#58a98b';
      pen.fillRect(16 + run * 25, 160 - ms, 18, ms);
    });
    pen.fillStyle = '#39423e';
    pen.fillRect(10, 160 - LIMIT_MS, 380, 1);
    pen.font = '12px sans-serif';
    pen.fillText('Upload time of each run, and the 100 ms sleep', 16, 19);
  }
  return canvas.toDataURL('image/png');
}
