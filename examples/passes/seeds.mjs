import { runFlow } from 'weft';

for (const seed of [1, 2]) {
  const { timing, files } = await runFlow('placer.json', { seed, outputFolder: `build/seed-${seed}` });
  console.log(`Seed ${seed}: ${timing.setupSlack.toFixed(3)} ns of slack in ${files[0]}`);
}
