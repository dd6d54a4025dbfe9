namespace EdgeFreqDetect.Protocols.Http;

/// <summary>A node's metrics.</summary>
public static class Metrics
{
    public static byte[] Of(LiveView view)
    {
        (Reading? newest, _, KeyValuePair<string, long>[] counts) = view.Recent.Look();
        NodeStatus status = view.Status;
        Reading? measured = newest is { IsMeasured: true } && status.Adc == NodeStatus.Ok ? newest : null;
        var text = new MetricsText();
        text.Add(
            "frequency_hertz",
            "The newest reading. Absent while nothing is measured.",
            ("", measured?.FrequencyHz)
        );
        text.Add("frequency_sigma_hertz", "Its standard deviation from noise.", ("", measured?.SigmaHz));
        text.Add(
            "rms",
            "A channel's level over the last ten cycles, without DC. Absent while its samples are missing.",
            from level in status.Adc == NodeStatus.Ok ? view.Levels : []
            where double.IsFinite(level.Rms)
            select (
                $"{{channel={MetricsText.Quoted(level.Name)},input=\"{level.Input}\",unit=\"{level.Unit}\"}}",
                (double?)level.Rms
            )
        );
        text.Add(
            "state",
            "1 for the present state.",
            Enum.GetValues<GridState>()
                .Where(state => state != GridState.Blocked)
                .Select(state => ($"{{state=\"{Names.Of(state)}\"}}", (double?)(state == status.State ? 1 : 0)))
        );
        text.Add(
            "alarm_active",
            "1 while an excursion is open or a stage is tripped, and so while its pin is on.",
            ((string[])[Names.Under, Names.Over, .. view.Stages.Select(stage => stage.Name)])
                .Distinct()
                .Select(name =>
                    ($"{{alarm=\"{name}\"}}", (double?)(status.Alarms.Any(alarm => alarm.Name == name) ? 1 : 0))
                )
        );
        text.Add(
            "events_total",
            "Events since the node started.",
            counts.Select(count => ($"{{kind=\"{count.Key}\"}}", (double?)count.Value))
        );
        text.Add("lost_samples_total", "Frames that the ADC did not deliver, and spikes.", ("", status.LostSamples));
        text.Add(
            "sampled_values_total",
            "What has been odd about the stream. Absent with another source.",
            (status.StreamCounts?.All ?? []).Select(count => ($"{{kind=\"{count.Name}\"}}", (double?)count.Count))
        );
        text.Add("outbox_events", "Events that have not reached the broker.", ("", status.Outbox));
        text.Add(
            "broker_connected",
            "1 while connected. Absent with no broker.",
            ("", view.IsBrokerConnected is { } isConnected ? (isConnected ? 1 : 0) : null)
        );
        text.Add("clock_correction_ppm", "What every frequency is raised by.", ("", status.Clock?.CorrectionPpm));
        text.Add(
            "clock_uncertainty_ppm",
            "Its standard deviation. Absent unless it was learnt.",
            ("", status.Clock?.UncertaintyPpm)
        );
        text.Add(
            "time_synchronised",
            "1 while the time of day is synchronised.",
            ("", status.Clock?.IsSynchronised == true ? 1 : 0)
        );
        text.Add(
            "time_error_seconds",
            "How far off the time of day may be. Absent unless it is synchronised.",
            ("", status.Clock?.TimeErrorSeconds)
        );
        text.Add("healthy", "1 while the node has no problem of its own.", ("", status.IsHealthy ? 1 : 0));
        text.AddProblems("", view.Parts, status.Problems);
        text.Add("simulated", "1 if none of this was measured.", ("", view.IsSimulated ? 1 : 0));
        text.Add("damaged_files", "Stored files that were found damaged, up to 20.", ("", status.Damage.Count));
        return text.ToUtf8();
    }
}
