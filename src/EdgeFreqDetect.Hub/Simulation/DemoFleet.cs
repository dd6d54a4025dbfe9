using EdgeFreqDetect.Protocols.Mqtt;

namespace EdgeFreqDetect.Hub.Simulation;

/// <summary>Six sites of a 50 Hz grid, to which each kind of incident happens every two minutes.</summary>
public sealed class DemoFleet(double start, Action<Delivery> send) : IDisposable
{
    public const string AreaName = "Demo";

    private const double NominalHz = 50;
    private const double PeriodSeconds = 120;
    private const int DippingSite = 2;
    private const int IslandSite = 4;

    // From one site to the next, which is some 60 km.
    private const double TravelSeconds = 0.12;

    private static readonly string[] SiteNames =
    [
        "Power Station",
        "Quarry",
        "Mill Lane",
        "Harbour",
        "Hill Farm",
        "Town Centre",
    ];

    private readonly SimulatedSite[] _sites =
    [
        .. SiteNames.Select(
            (name, site) =>
                new SimulatedSite(
                    name.ToLowerInvariant().Replace(' ', '-'),
                    new Site { Name = name, Area = AreaName },
                    NominalHz,
                    start
                )
                {
                    HzAt = seconds => HzAt(site, seconds % PeriodSeconds),
                    Send = send,
                }
        ),
    ];

    public void RunUntil(double time) => Array.ForEach(_sites, site => site.RunUntil(time));

    public void Dispose() => Array.ForEach(_sites, site => site.Dispose());

    private static double HzAt(int site, double seconds)
    {
        double wanderHz = 0.008 * double.SinPi(4 * seconds / PeriodSeconds);
        double tripHz = -0.25 * Trapezium(seconds - (site * TravelSeconds), from: 5, rise: 0.5, until: 8, fall: 5);
        double dipHz =
            site == DippingSite ? -0.15 * Trapezium(seconds, from: 20, rise: 0.2, until: 20.8, fall: 0.2) : 0;
        double islandHz =
            site == IslandSite ? 0.035 * Trapezium(seconds, from: 25, rise: 0.5, until: 70, fall: 0.5) : 0;
        return NominalHz + wanderHz + tripHz + dipHz + islandHz;
    }

    private static double Trapezium(double seconds, double from, double rise, double until, double fall) =>
        Math.Clamp((seconds - from) / rise, 0, 1) - Math.Clamp((seconds - until) / fall, 0, 1);
}
