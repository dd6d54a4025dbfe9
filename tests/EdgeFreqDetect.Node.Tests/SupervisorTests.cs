using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Results;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeFreqDetect.Node.Tests;

public class SupervisorTests
{
    private readonly SteppedTime _time = new();
    private readonly Supervisor _supervisor;
    private readonly Duty _duty;

    public SupervisorTests()
    {
        _supervisor = new Supervisor(_time, NullLogger.Instance);
        _duty = _supervisor.NewDuty(Part.History);
    }

    private string Cause => _supervisor.Problems().SingleOrDefault()?.Cause;

    [Fact]
    public void A_failure_shows_until_the_work_succeeds_however_long_that_takes()
    {
        _duty.Try(() => throw new IOException("no room"));
        _time.Advance(3600);
        Assert.Equal("no room", Cause);

        _duty.Try(() => { });

        Assert.Null(Cause);
    }

    [Fact]
    public void One_thread_that_works_does_not_hide_another_that_fails()
    {
        _duty.Try(() => throw new IOException("no room"));
        _time.Advance(60);

        _supervisor.NewDuty(Part.History).Try(() => { });

        Assert.Equal("no room", Cause);
    }

    [Fact]
    public void Work_that_stands_still_is_a_problem_but_slow_work_and_none_are_not()
    {
        List<string> causes = [];
        void LookAfter(double seconds)
        {
            _time.Advance(seconds);
            causes.Add(Cause);
        }

        _duty.Try(() => Array.ForEach([4.0, 2.0], LookAfter));
        LookAfter(3600);

        Assert.Equal([null, "it has been stuck for over 5 s", null], causes);
    }

    [Fact]
    public void Failures_that_come_and_go_quickly_are_one_problem()
    {
        for (int seq = 1; seq <= 100; seq++)
        {
            _duty.Try(() => throw new IOException($"event {seq} is lost"));
            _duty.Try(() => { });
            _time.Advance(1);
            _supervisor.LogChanges();
        }

        Assert.Equal((Part.History, 1), Assert.Single(_supervisor.Counts));
        _time.Advance(3);
        Assert.Null(Cause);
    }

    [Fact]
    public void A_thread_that_dies_is_noticed()
    {
        _supervisor.Start("any", () => throw new NotSupportedException()).Join(Timeout.InfiniteTimeSpan);

        Assert.True(_supervisor.HasLostThread);
        Assert.Throws<NotSupportedException>(_supervisor.ThrowIfThreadLost);
    }
}
