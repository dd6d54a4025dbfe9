using System.Reflection;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Storage;
using EdgeFreqDetect.Protocols.Http;
using EdgeFreqDetect.Protocols.Modbus;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Protocols.Pmu;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Tests;

public class FailingOutputTests
{
    // A field that is suddenly null stands for any bug. The synchrophasors must make theirs anew.
    private static readonly (string Part, Type Output, string Field, bool MendsItself)[] Faults =
    [
        ("captures", typeof(EventCapturer), "<Folder>k__BackingField", false),
        ("history", typeof(HistoryOutput), "<Store>k__BackingField", false),
        ("http", typeof(PageOutput), "_view", false),
        ("pmu", typeof(PmuOutput), "_reporter", true),
        ("modbus", typeof(ModbusOutput), "_map", false),
        ("mqtt", typeof(MqttPublisher), "_status", false),
    ];

    [Fact, Slow]
    public void Each_output_in_turn_fails_is_shown_and_recovers_while_detection_goes_on()
    {
        using Mosquitto broker = new Mosquitto().Start();
        var serving = new ServingNode(
            ServingNode.Steady(0) with
            {
                DurationSeconds = 600,
            },
            "[http]\nlisten = '127.0.0.1:0'",
            others:
            [
                HistoryOutput.Create,
                PageOutput.Create,
                MqttOutput.To(new Broker(BrokerAddress.Parse(broker.Url))),
            ]
        );
        NodeContext node = serving.Node.Context;
        using (serving)
        {
            foreach ((string part, Type type, string name, bool mendsItself) in Faults)
            {
                object output = node.Outputs.FirstOrDefault(type.IsInstanceOfType)
                    ?? FieldOf(typeof(MqttOutput), "_publisher").GetValue(node.Outputs.OfType<MqttOutput>().Single());
                FieldInfo field = FieldOf(type, name);
                object sound = field.GetValue(output);

                field.SetValue(output, null);
                Eventually.True(
                    () => node.Supervisor.Counts.Any(known => known.Part.Name == part && known.Problems > 0),
                    part
                );
                if (!mendsItself)
                {
                    field.SetValue(output, sound);
                }
            }

            Eventually.True(() => node.Status().Problems.Count == 0, "all to recover");
        }

        Assert.All(node.Supervisor.Counts.Where(known => Faults.Any(fault => fault.Part == known.Part.Name)), known =>
            Assert.Matches($"{known.Part.Noun} has failed: (.*\n)+.*{known.Part.Noun} works again", serving.Node.Log)
        );
        Assert.Equal(node.Sampler.Seconds * 50, serving.Node.Readings.Count, 1.0);
    }

    private static FieldInfo FieldOf(Type type, string name) =>
        type.GetField(name, BindingFlags.Instance | BindingFlags.NonPublic);
}
