using MimoRuntime.Configuration.Schema;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration;

/// <summary>
/// The commented configuration that a user starts from. It is valid as it stands, wired to the simulator with 0–10 V signals.
/// </summary>
internal static class StartingConfiguration
{
    /// <param name="loops">The number of measurements, and of actuators.</param>
    /// <param name="plant">The plant's name.</param>
    /// <param name="device">The device's host and port.</param>
    /// <param name="schemaFile">Where an editor finds the JSON Schema.</param>
    public static string Write(int loops, string plant, string device, string schemaFile)
    {
        if (loops is < 1 or > Limits.PlantSize)
        {
            throw new BadInputException($"A plant has 1 to {Limits.PlantSize} loops, not {loops}. Split a larger one.");
        }

        if (!Names.IsValid(plant))
        {
            throw new BadInputException($"{Spelling.Quote(plant)} cannot be a plant's name. Use letters, digits, _ and -.");
        }

        Addresses.Split(device, usualPort: 502);
        var numbers = Enumerable.Range(1, loops).ToList();
        return $$"""
            # yaml-language-server: $schema={{schemaFile}}
            # "mimo check" validates this file, and "mimo schema --reference" lists every setting.
            format: 1
            scan: 1 s                         # a tenth of the shortest dead time or lag, or less
            data: data                        # retained state, history and logs
            web: 127.0.0.1:8080               # the operator's page
            # modbus-server: 127.0.0.1:5021   # for SCADA; "mimo registers" prints its map

            devices:
              rack:
                address: {{(device.StartsWith('[') ? $"\"{device}\"" : device)}}
                unit-id: 1
                timeout: 500 ms

            plants:
              {{Yaml.YamlText.Word(plant)}}:
                start: manual                 # on a cold start; a restart carries on as it was
                # model: model.yaml           # optional: "mimo tune" finds one
                # controller: controller.yaml # optional until tuned

                # Loop i pairs the i-th measurement with the i-th actuator. Addresses count from 0, as on the wire.
                # A 4-20 mA module is wired like this: io: { device: rack, register: 30001, type: int16, raw: [0, 27648], ne43: true }
                measurements:
            {{string.Join('\n', numbers.Select(Measurement))}}

                actuators:
            {{string.Join('\n', numbers.Select(Actuator))}}

            """.ReplaceLineEndings("\n");
    }

    private static string Measurement(int number) => $$"""
              y{{number}}:
                unit: V
                range: [0, 10]
                setpoint: 5
                limits: [3, 7]{{Note(number, "            # a tuning test ends if the measurement leaves these")}}
                io: { device: rack, table: input, address: {{2 * (number - 1)}}, type: float32 }
        """;

    private static string Actuator(int number) => $$"""
              u{{number}}:
                unit: V
                range: [0, 10]{{Note(number, "            # the output limits")}}
                nominal: 5{{Note(number, "                # where it stands at the operating point")}}
                test-step: 0.3{{Note(number, "            # the most that a tuning test may move it")}}
                safe: hold{{Note(number, "                # or a value, for a lasting fault, an interlock or a stop")}}
                io: { device: rack, table: holding, address: {{2 * (number - 1)}}, type: float32 }
        """;

    private static string Note(int number, string comment) => number == 1 ? comment : "";
}
