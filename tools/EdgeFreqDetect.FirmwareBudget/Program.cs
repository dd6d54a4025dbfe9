using EdgeFreqDetect.FirmwareBudget;

// Counts the IL that the firmware's sampling step runs in a cycle, and fails if the compact detector is over its
// budget.
const int OneChannelBudget = 2500;
const int TwoChannelBudget = 4000;

// The full detector has no budget, so a few rounds are enough to show its cost.
const int FullRounds = 10;

Console.WriteLine("IL instructions and calls in one cycle of the sampling step");
Console.WriteLine("detector  channels  samples  grid          median  calls    worst  calls");
Report("full", 1, 48, FullRounds);
Report("full", 2, 48, FullRounds);
long worstOfOne = Report("compact", 1, 48, Grid.Rounds);
long worstOfTwo = Report("compact", 2, 48, Grid.Rounds);

// What a slow board comes down to.
Report("compact", 1, 16, Grid.Rounds);
Report("compact", 2, 16, Grid.Rounds);

bool fits = worstOfOne <= OneChannelBudget && worstOfTwo <= TwoChannelBudget;
Console.WriteLine(
    $"{(fits ? "within" : "OVER")} the budget of {OneChannelBudget} on one channel and {TwoChannelBudget} on two"
);
Console.WriteLine($"worst two-channel cycle: {worstOfTwo}");
Console.WriteLine($"worst one-channel cycle: {worstOfOne}");
return fits ? 0 : 1;

static long Report(string detector, int channels, int samplesPerCycle, int rounds)
{
    long worstOfAll = 0;
    foreach (Grid grid in Grid.All)
    {
        Cost[] costs = Trial.Run(grid, detector, channels, samplesPerCycle, rounds);
        (Cost median, Cost worst) = (costs[costs.Length / 2], costs[^1]);
        // csharpier-ignore
        Console.WriteLine(
            $"{detector,-8}  {channels,8}  {samplesPerCycle,7}  {grid.Name,-11}  {median.Instructions,7}  {median.Calls,5}  {worst.Instructions,7}  {worst.Calls,5}"
        );
        worstOfAll = Math.Max(worstOfAll, worst.Instructions);
    }

    return worstOfAll;
}
