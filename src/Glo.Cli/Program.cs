using System.Text;
using Glo.Cli;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var output = Terminal.OpenStandardOutput();
return await GloTool.RunAsync(args, new Terminal(output, Console.Error, !Console.IsOutputRedirected, !Console.IsErrorRedirected));
