using System.Globalization;
using EdgeFreqDetect.HubLoad;

// What a hub costs with 100 nodes and with 1,000, through Mosquitto. It needs Linux.
if (
    args is not [var program, .. var rest]
    || !int.TryParse(rest.FirstOrDefault("300"), out int seconds)
    || seconds < 60
)
{
    Console.Error.WriteLine("usage: EdgeFreqDetect.HubLoad PROGRAM [SECONDS FOR EACH FLEET, at least 60]");
    return 2;
}

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
double small = await Trial.RunAsync(program, nodeCount: 100, seconds);
double large = await Trial.RunAsync(program, nodeCount: 1000, seconds);
Console.WriteLine($"Ten times the nodes cost {large / small:0.0} times as much.");
return 0;
