<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<TS version="2.1" language="zh_CN">
<context>
    <name>AboutDialog</name>
    <message>
        <source>About chargemon</source>
        <translation>关于 chargemon</translation>
    </message>
    <message>
        <source>Copy for a bug &amp;report</source>
        <translation>复制以报告问题(&amp;R)</translation>
    </message>
    <message>
        <source>A monitor for Holtek&apos;s HT82A620R USB charger.</source>
        <translation>Holtek HT82A620R USB 充电器的监视程序。</translation>
    </message>
    <message>
        <source>Under the MIT licence. This is not a Holtek product.</source>
        <translation>采用 MIT 许可证。这不是 Holtek 的产品。</translation>
    </message>
    <message>
        <source>System check</source>
        <translation>系统检查</translation>
    </message>
</context>
<context>
    <name>BenchWindow</name>
    <message>
        <source>Bench: simulated {board}</source>
        <translation>测试台：模拟的 {board}</translation>
    </message>
    <message>
        <source>No USB, so no monitor can watch this board</source>
        <translation>这块电路板没有 USB，监视器无法读取</translation>
    </message>
    <message>
        <source>Copy</source>
        <translation>复制</translation>
    </message>
    <message>
        <source>The board has no power, and the cells rest.</source>
        <translation>电路板没有供电，电池静置中。</translation>
    </message>
    <message>
        <source>Paused. The firmware notices a change when time runs again.</source>
        <translation>已暂停。时间继续后，固件才会察觉更改。</translation>
    </message>
    <message>
        <source>A fault has stopped the charger. Remove its cause, then replug.</source>
        <translation>充电器因故障而停止。请排除原因后重新插拔。</translation>
    </message>
    <message>
        <source>{slots}: insert or remove a cell.   {replug}: replug.   {pause}: pause.</source>
        <translation>{slots}：放入或取出电池。   {replug}：重新插拔。   {pause}：暂停。</translation>
    </message>
</context>
<context>
    <name>BenchWords</name>
    <message>
        <source>Waiting</source>
        <translation>等待中</translation>
    </message>
    <message>
        <source>Trickle charge</source>
        <translation>涓流充电</translation>
    </message>
    <message>
        <source>Idle</source>
        <translation>空闲</translation>
    </message>
    <message>
        <source>Asleep</source>
        <translation>休眠中</translation>
    </message>
    <message>
        <source>Off</source>
        <translation>关闭</translation>
    </message>
    <message>
        <source>Calibrating</source>
        <translation>校准中</translation>
    </message>
    <message>
        <source>Calibrated</source>
        <translation>已校准</translation>
    </message>
    <message>
        <source>Fault</source>
        <translation>故障</translation>
    </message>
    <message>
        <source>the voltage reached its limit</source>
        <translation>电压达到上限</translation>
    </message>
    <message>
        <source>the voltage stopped rising</source>
        <translation>电压不再上升</translation>
    </message>
    <message>
        <source>the voltage fell from its peak</source>
        <translation>电压自峰值回落</translation>
    </message>
    <message>
        <source>the time ran out</source>
        <translation>时间已到</translation>
    </message>
    <message>
        <source>the current tapered off</source>
        <translation>电流已降至截止值</translation>
    </message>
    <message>
        <source>the temperature rose fast</source>
        <translation>温度快速上升</translation>
    </message>
    <message>
        <source>too high a voltage</source>
        <translation>电压过高</translation>
    </message>
    <message>
        <source>too fast a rise</source>
        <translation>电压上升过快</translation>
    </message>
    <message>
        <source>the cell reads 0 V</source>
        <translation>电池读数为 0 V</translation>
    </message>
    <message>
        <source>a cell was reversed</source>
        <translation>有电池反接</translation>
    </message>
    <message>
        <source>a cell was bad</source>
        <translation>有电池不良</translation>
    </message>
    <message>
        <source>under-voltage</source>
        <translation>欠压</translation>
    </message>
    <message>
        <source>over-voltage</source>
        <translation>过压</translation>
    </message>
    <message>
        <source>too hot</source>
        <translation>温度过高</translation>
    </message>
    <message>
        <source>too cold</source>
        <translation>温度过低</translation>
    </message>
    <message>
        <source>too much charge current</source>
        <translation>充电电流过大</translation>
    </message>
    <message>
        <source>too much load current</source>
        <translation>负载电流过大</translation>
    </message>
    <message>
        <source>short circuit</source>
        <translation>短路</translation>
    </message>
    <message>
        <source>wrong charger voltage</source>
        <translation>充电器电压不符</translation>
    </message>
    <message>
        <source>calibration failed</source>
        <translation>校准失败</translation>
    </message>
</context>
<context>
    <name>BoardPanel</name>
    <message>
        <source>Unplug</source>
        <translation>拔出</translation>
    </message>
    <message>
        <source>Plug in</source>
        <translation>插上</translation>
    </message>
    <message>
        <source>Replug</source>
        <translation>重新插拔</translation>
    </message>
    <message>
        <source>Cut the power and restore it. This clears a fault.</source>
        <translation>断电后再通电，可清除故障。</translation>
    </message>
</context>
<context>
    <name>BuiltInSkins</name>
    <message>
        <source>Classic</source>
        <translation>经典</translation>
    </message>
    <message>
        <source>A bench instrument with two LCD panels</source>
        <translation>带两块液晶屏的台式仪器</translation>
    </message>
    <message>
        <source>Light</source>
        <translation>浅色</translation>
    </message>
    <message>
        <source>Two white cards, each with a progress ring</source>
        <translation>两张白色卡片，各有一个进度环</translation>
    </message>
    <message>
        <source>Dark</source>
        <translation>深色</translation>
    </message>
    <message>
        <source>Two upright cells that glow as they fill</source>
        <translation>两节直立的电池，越充越亮</translation>
    </message>
    <message>
        <source>Compact</source>
        <translation>紧凑</translation>
    </message>
    <message>
        <source>A slim strip for the edge of the screen</source>
        <translation>适合放在屏幕边缘的细长条</translation>
    </message>
    <message>
        <source>Contrast</source>
        <translation>高对比度</translation>
    </message>
    <message>
        <source>Large type in white and yellow on black</source>
        <translation>黑底配白色和黄色大字</translation>
    </message>
    <message>
        <source>Meter</source>
        <translation>指针表</translation>
    </message>
    <message>
        <source>Two backlit needle meters, in brushed metal and walnut</source>
        <translation>两只背光指针表，配拉丝金属与胡桃木</translation>
    </message>
    <message>
        <source>Pixel</source>
        <translation>像素</translation>
    </message>
    <message>
        <source>Two little cells in a pixel-art meadow, by day and by night</source>
        <translation>像素草地上的两节小电池，有白天也有夜晚</translation>
    </message>
    <message>
        <source>Auto</source>
        <translation>自动</translation>
    </message>
    <message>
        <source>Light or Dark, as the system is</source>
        <translation>跟随系统使用浅色或深色</translation>
    </message>
</context>
<context>
    <name>CapacityCard</name>
    <message>
        <source>To measure a cell, charge it until it is complete, then turn its switch (S1 or S2) on and let the monitor watch until it is empty.</source>
        <translation>要测量电池，先充到完成，再打开该槽的开关（S1 或 S2），并让监视器持续记录到放完电。</translation>
    </message>
    <message>
        <source>Worn</source>
        <translation>老化</translation>
    </message>
    <message>
        <source>This cell has not been measured.</source>
        <translation>这节电池尚未测量。</translation>
    </message>
    <message>
        <source>{mah}. Give its rating under Edit to see its health.</source>
        <translation>{mah}。在“编辑”中填入标称容量，即可看到健康度。</translation>
    </message>
    <message>
        <source>{mah}, {percent} % of its rating</source>
        <translation>{mah}，为标称容量的 {percent} %</translation>
    </message>
</context>
<context>
    <name>CellChoices</name>
    <message>
        <source>No cell</source>
        <translation>没有电池</translation>
    </message>
    <message>
        <source>Not known</source>
        <translation>未知</translation>
    </message>
    <message>
        <source>&amp;Another cell…</source>
        <translation>其他电池(&amp;A)…</translation>
    </message>
</context>
<context>
    <name>CellDialog</name>
    <message>
        <source>Cell</source>
        <translation>电池</translation>
    </message>
    <message>
        <source>What you write on it, such as A1</source>
        <translation>写在电池上的名称，例如 A1</translation>
    </message>
    <message>
        <source>Not known</source>
        <translation>未知</translation>
    </message>
    <message>
        <source>&amp;Name</source>
        <translation>名称(&amp;N)</translation>
    </message>
    <message>
        <source>Size</source>
        <translation>型号</translation>
    </message>
    <message>
        <source>&amp;Rated capacity</source>
        <translation>标称容量(&amp;R)</translation>
    </message>
</context>
<context>
    <name>CellModel</name>
    <message>
        <source>No rating</source>
        <translation>无标称容量</translation>
    </message>
    <message>
        <source>Not measured</source>
        <translation>尚未测量</translation>
    </message>
    <message>
        <source>{health} · Worn</source>
        <translation>{health} · 已老化</translation>
    </message>
    <message>
        <source>{name} ({percent} % apart)</source>
        <translation>{name}（相差 {percent} %）</translation>
    </message>
</context>
<context>
    <name>CellTable</name>
    <message>
        <source>Cells</source>
        <translation>电池</translation>
    </message>
</context>
<context>
    <name>CellsTab</name>
    <message>
        <source>Add a cell…</source>
        <translation>添加电池…</translation>
    </message>
    <message>
        <source>Write a name on each cell and add it here. This tab then shows which cells are worn, and which belong together.</source>
        <translation>在每节电池上写下名称，并在这里添加。之后这一页会显示哪些电池已老化，哪些适合配对。</translation>
    </message>
    <message>
        <source>No cells yet</source>
        <translation>尚无电池</translation>
    </message>
    <message>
        <source>&amp;New…</source>
        <translation>新建(&amp;N)…</translation>
    </message>
    <message>
        <source>&amp;Edit…</source>
        <translation>编辑(&amp;E)…</translation>
    </message>
    <message>
        <source>&amp;Delete…</source>
        <translation>删除(&amp;D)…</translation>
    </message>
    <message>
        <source>Delete the cell {name}? Its charges stay in the history.</source>
        <translation>要删除电池 {name} 吗？它的充电记录会保留。</translation>
    </message>
</context>
<context>
    <name>ChargeSummary</name>
    <message>
        <source>Capacity test</source>
        <translation>容量测试</translation>
    </message>
    <message>
        <source>Slot {number}</source>
        <translation>充电槽 {number}</translation>
    </message>
    <message>
        <source>The mAh are estimated: the charger does not report its current.</source>
        <translation>mAh 为估计值：充电器不会报告电流。</translation>
    </message>
</context>
<context>
    <name>ChargeTable</name>
    <message>
        <source>Recorded charges</source>
        <translation>充电记录</translation>
    </message>
</context>
<context>
    <name>Chart</name>
    <message>
        <source>Voltage, by time since insertion</source>
        <translation>电压随放入后时间的变化</translation>
    </message>
    <message>
        <source>{outcome} after {time}</source>
        <translation>{time}后{outcome}</translation>
    </message>
    <message>
        <source>Peak {volts} V</source>
        <translation>峰值 {volts} V</translation>
    </message>
    <message>
        <source>About {time} left</source>
        <translation>约剩 {time}</translation>
    </message>
    <message>
        <source>Roughly {time} left</source>
        <translation>粗估剩 {time}</translation>
    </message>
</context>
<context>
    <name>ChartTab</name>
    <message>
        <source>No curves yet</source>
        <translation>尚无曲线</translation>
    </message>
    <message>
        <source>Put a cell in, or choose Compare to see past charges.</source>
        <translation>请放入电池，或点击“比较”查看以往的充电。</translation>
    </message>
    <message>
        <source>&amp;Fit</source>
        <translation>显示全部(&amp;F)</translation>
    </message>
    <message>
        <source>Scroll to zoom, drag to pan. Keys: + and − zoom, arrows read, Shift+arrows pan.</source>
        <translation>滚动以缩放，拖动以平移。按键：+ 和 − 缩放，方向键读取数值，Shift+方向键平移。</translation>
    </message>
    <message>
        <source>&amp;Compare</source>
        <translation>比较(&amp;C)</translation>
    </message>
    <message>
        <source>&amp;Export…</source>
        <translation>导出(&amp;E)…</translation>
    </message>
    <message>
        <source>PNG picture</source>
        <translation>PNG 图片</translation>
    </message>
    <message>
        <source>SVG drawing</source>
        <translation>SVG 矢量图</translation>
    </message>
    <message>
        <source>The first {count} are drawn.</source>
        <translation>只绘制前 {count} 条。</translation>
    </message>
</context>
<context>
    <name>ClockBar</name>
    <message>
        <source>Simulated time</source>
        <translation>模拟时间</translation>
    </message>
    <message>
        <source>Speed</source>
        <translation>速度</translation>
    </message>
    <message>
        <source>Resume</source>
        <translation>继续</translation>
    </message>
    <message>
        <source>Pause</source>
        <translation>暂停</translation>
    </message>
</context>
<context>
    <name>Controller</name>
    <message>
        <source>The charger is working</source>
        <translation>充电器正在工作</translation>
    </message>
    <message>
        <source>The demo could not be started. Run: chargemon --demo</source>
        <translation>无法启动演示。请运行：chargemon --demo</translation>
    </message>
    <message>
        <source>No web browser could be started. The address is {address}</source>
        <translation>无法启动网页浏览器。网址是 {address}</translation>
    </message>
    <message>
        <source>This desktop gives no way to keep the computer awake. Turn off automatic sleep in its power settings instead.</source>
        <translation>此桌面环境无法让电脑保持唤醒。请改在电源设置中关闭自动睡眠。</translation>
    </message>
</context>
<context>
    <name>CurvePlot</name>
    <message>
        <source>Voltage chart</source>
        <translation>电压图表</translation>
    </message>
    <message>
        <source>End the file&apos;s name in .png or .svg.</source>
        <translation>文件名请以 .png 或 .svg 结尾。</translation>
    </message>
</context>
<context>
    <name>DetailsWindow</name>
    <message>
        <source>Chart</source>
        <translation>图表</translation>
    </message>
    <message>
        <source>History</source>
        <translation>历史记录</translation>
    </message>
    <message>
        <source>Cells</source>
        <translation>电池</translation>
    </message>
    <message>
        <source>Simulated</source>
        <translation>模拟</translation>
    </message>
    <message>
        <source>Charger at {port}</source>
        <translation>{port} 的充电器</translation>
    </message>
    <message>
        <source>{title} (simulated)</source>
        <translation>{title}（模拟）</translation>
    </message>
</context>
<context>
    <name>Duration</name>
    <message>
        <source>{count} h</source>
        <translation>{count} 小时</translation>
    </message>
    <message>
        <source>{count} min</source>
        <translation>{count} 分</translation>
    </message>
    <message>
        <source>{count} s</source>
        <translation>{count} 秒</translation>
    </message>
</context>
<context>
    <name>FaultBar</name>
    <message>
        <source>None</source>
        <translation>无</translation>
    </message>
    <message>
        <source>Silence</source>
        <translation>无响应</translation>
    </message>
    <message>
        <source>Stalled endpoint</source>
        <translation>端点停滞</translation>
    </message>
    <message>
        <source>Dropped reports</source>
        <translation>丢失报告</translation>
    </message>
    <message>
        <source>Short reports</source>
        <translation>报告过短</translation>
    </message>
    <message>
        <source>Garbled reports</source>
        <translation>报告错乱</translation>
    </message>
    <message>
        <source>8 bytes in hex</source>
        <translation>8 个字节（十六进制）</translation>
    </message>
    <message>
        <source>USB fault</source>
        <translation>USB 故障</translation>
    </message>
    <message>
        <source>Rate</source>
        <translation>比率</translation>
    </message>
    <message>
        <source>Send instead</source>
        <translation>改为发送</translation>
    </message>
</context>
<context>
    <name>History</name>
    <message>
        <source>Started</source>
        <translation>开始时间</translation>
    </message>
    <message>
        <source>Label</source>
        <translation>标签</translation>
    </message>
    <message>
        <source>Charger</source>
        <translation>充电器</translation>
    </message>
    <message>
        <source>Slot</source>
        <translation>充电槽</translation>
    </message>
    <message>
        <source>Peak</source>
        <translation>峰值</translation>
    </message>
    <message>
        <source>Charge</source>
        <translation>充电</translation>
    </message>
    <message>
        <source>Discharge</source>
        <translation>放电</translation>
    </message>
    <message>
        <source>Recharge</source>
        <translation>再充电</translation>
    </message>
    <message>
        <source>Capacity test</source>
        <translation>容量测试</translation>
    </message>
    <message>
        <source>Cell</source>
        <translation>电池</translation>
    </message>
    <message>
        <source>Measured</source>
        <translation>实测</translation>
    </message>
    <message>
        <source>Rated</source>
        <translation>标称</translation>
    </message>
    <message>
        <source>Size</source>
        <translation>型号</translation>
    </message>
    <message>
        <source>Charges</source>
        <translation>充电次数</translation>
    </message>
    <message>
        <source>Health</source>
        <translation>健康度</translation>
    </message>
    <message>
        <source>Best paired with</source>
        <translation>最佳配对</translation>
    </message>
    <message>
        <source>Outcome</source>
        <translation>结果</translation>
    </message>
    <message>
        <source>Charge time</source>
        <translation>充电时间</translation>
    </message>
    <message>
        <source>It was running when it was last seen.</source>
        <translation>最后一次记录时，测试仍在进行。</translation>
    </message>
    <message>
        <source>Test not counted</source>
        <translation>测试不计入</translation>
    </message>
    <message>
        <source>It does not count, because {reason}.</source>
        <translation>此次测试无效，因为{reason}。</translation>
    </message>
    <message>
        <source>Test running</source>
        <translation>测试中</translation>
    </message>
    <message>
        <source>{mah} so far. It ends when the cell is empty.</source>
        <translation>目前为 {mah}。电池放完电时结束。</translation>
    </message>
    <message>
        <source>Name and rate the cell to see its health.</source>
        <translation>为电池命名并填入标称容量，即可看到健康度。</translation>
    </message>
    <message>
        <source>Worn: under {limit} % of its rating.</source>
        <translation>已老化：低于标称容量的 {limit} %。</translation>
    </message>
    <message>
        <source>The cell is in good health.</source>
        <translation>电池状况良好。</translation>
    </message>
    <message>
        <source>{name} (virtual)</source>
        <translation>{name}（虚拟）</translation>
    </message>
</context>
<context>
    <name>HistoryTab</name>
    <message>
        <source>No charges yet</source>
        <translation>尚无记录</translation>
    </message>
    <message>
        <source>Each charge is listed here with its curve. The monitor records while it runs.</source>
        <translation>每次充电及其曲线都会列在这里。监视器运行时就会记录。</translation>
    </message>
    <message>
        <source>&amp;Cell</source>
        <translation>电池(&amp;C)</translation>
    </message>
    <message>
        <source>&amp;Label</source>
        <translation>标签(&amp;L)</translation>
    </message>
    <message>
        <source>&amp;Export…</source>
        <translation>导出(&amp;E)…</translation>
    </message>
    <message>
        <source>&amp;Delete…</source>
        <translation>删除(&amp;D)…</translation>
    </message>
    <message>
        <source>The first {count} are drawn.</source>
        <translation>只绘制前 {count} 条。</translation>
    </message>
    <message>
        <source>Select a charge to see its curve, or several to compare them.</source>
        <translation>选择一条记录可查看曲线，选择多条可比较。</translation>
    </message>
    <message>
        <source>No charge matches the search.</source>
        <translation>没有符合搜索的记录。</translation>
    </message>
    <message>
        <source>CSV table</source>
        <translation>CSV 表格</translation>
    </message>
    <message>
        <source>JSON data</source>
        <translation>JSON 数据</translation>
    </message>
    <message>
        <source>PNG picture</source>
        <translation>PNG 图片</translation>
    </message>
    <message>
        <source>SVG drawing</source>
        <translation>SVG 矢量图</translation>
    </message>
    <message>
        <source>Delete charge {id} permanently?</source>
        <translation>要永久删除第 {id} 号记录吗？</translation>
    </message>
    <message>
        <source>Delete {count} charges permanently?</source>
        <translation>要永久删除 {count} 条记录吗？</translation>
    </message>
</context>
<context>
    <name>Holder</name>
    <message>
        <source>Alkaline</source>
        <translation>碱性</translation>
    </message>
    <message>
        <source>high power</source>
        <translation>高功率</translation>
    </message>
    <message>
        <source>worn</source>
        <translation>老化</translation>
    </message>
    <message>
        <source>deeply discharged</source>
        <translation>深度放电</translation>
    </message>
    <message>
        <source>at 0 V</source>
        <translation>已降至 0 V</translation>
    </message>
    <message>
        <source>Empty</source>
        <translation>空槽</translation>
    </message>
    <message>
        <source>Click to insert</source>
        <translation>点击以放入</translation>
    </message>
</context>
<context>
    <name>InputPanel</name>
    <message>
        <source>Inputs</source>
        <translation>输入</translation>
    </message>
</context>
<context>
    <name>Lamp</name>
    <message>
        <source>off</source>
        <translation>熄灭</translation>
    </message>
    <message>
        <source>on</source>
        <translation>点亮</translation>
    </message>
    <message>
        <source>blinking</source>
        <translation>闪烁</translation>
    </message>
</context>
<context>
    <name>MonitorMenu</name>
    <message>
        <source>Cha&amp;rger</source>
        <translation>充电器(&amp;R)</translation>
    </message>
    <message>
        <source>Whichever needs &amp;attention</source>
        <translation>显示需要注意的那个(&amp;A)</translation>
    </message>
    <message>
        <source>Cell in Battery&amp;{number}</source>
        <translation>电池&amp;{number} 槽中的电池</translation>
    </message>
    <message>
        <source>&amp;Show</source>
        <translation>显示(&amp;S)</translation>
    </message>
    <message>
        <source>&amp;Hide</source>
        <translation>隐藏(&amp;H)</translation>
    </message>
    <message>
        <source>&amp;Chart</source>
        <translation>图表(&amp;C)</translation>
    </message>
    <message>
        <source>Histor&amp;y</source>
        <translation>历史记录(&amp;Y)</translation>
    </message>
    <message>
        <source>Ce&amp;lls</source>
        <translation>电池(&amp;L)</translation>
    </message>
    <message>
        <source>&amp;Bench</source>
        <translation>测试台(&amp;B)</translation>
    </message>
    <message>
        <source>S&amp;kin…</source>
        <translation>皮肤(&amp;K)…</translation>
    </message>
    <message>
        <source>&amp;Option…</source>
        <translation>选项(&amp;O)…</translation>
    </message>
    <message>
        <source>&amp;Name this charger…</source>
        <translation>为此充电器命名(&amp;N)…</translation>
    </message>
    <message>
        <source>Watch a &amp;demo</source>
        <translation>观看演示(&amp;D)</translation>
    </message>
    <message>
        <source>&amp;Play again</source>
        <translation>再播放一次(&amp;P)</translation>
    </message>
    <message>
        <source>Keep the computer awake for the &amp;test</source>
        <translation>测试期间不让电脑睡眠(&amp;T)</translation>
    </message>
    <message>
        <source>Holtek&apos;s &amp;website</source>
        <translation>Holtek 网站(&amp;W)</translation>
    </message>
    <message>
        <source>&amp;About</source>
        <translation>关于(&amp;A)</translation>
    </message>
    <message>
        <source>&amp;Quit</source>
        <translation>退出(&amp;Q)</translation>
    </message>
    <message>
        <source>Watch a demo</source>
        <translation>观看演示</translation>
    </message>
    <message>
        <source>Try the charger on the bench</source>
        <translation>在测试台上试用充电器</translation>
    </message>
    <message>
        <source>Play again</source>
        <translation>再播放一次</translation>
    </message>
    <message>
        <source>Keep the computer awake for the test</source>
        <translation>测试期间不让电脑睡眠</translation>
    </message>
</context>
<context>
    <name>MonitorWindow</name>
    <message>
        <source>chargemon (simulated)</source>
        <translation>chargemon（模拟）</translation>
    </message>
</context>
<context>
    <name>NameDialog</name>
    <message>
        <source>Name this charger</source>
        <translation>为此充电器命名</translation>
    </message>
    <message>
        <source>The name stays with this port:</source>
        <translation>名称将与此端口绑定：</translation>
    </message>
</context>
<context>
    <name>NoticeText</name>
    <message>
        <source>Charger plugged in</source>
        <translation>已插入充电器</translation>
    </message>
    <message>
        <source>chargemon is watching it.</source>
        <translation>chargemon 正在监视它。</translation>
    </message>
    <message>
        <source>The charger was unplugged</source>
        <translation>充电器被拔掉了</translation>
    </message>
    <message>
        <source>It had not finished. Plug it in again to go on.</source>
        <translation>它还没有完成。请重新插上以继续。</translation>
    </message>
    <message>
        <source>The charger does not answer</source>
        <translation>充电器没有响应</translation>
    </message>
    <message>
        <source>It had not finished, and may have stopped. Replug it to go on.</source>
        <translation>它还没有完成，可能已经停止。请重新插拔以继续。</translation>
    </message>
    <message>
        <source>The charger has stopped</source>
        <translation>充电器已停止</translation>
    </message>
    <message>
        <source>A cell was the wrong way round for a moment, or its USB supply is too weak. Replug the charger, straight into the computer if you can.</source>
        <translation>电池曾短暂反接，或 USB 供电不足。请重新插拔充电器，并尽量直接连接电脑。</translation>
    </message>
    <message>
        <source>{cell}: capacity test begun</source>
        <translation>{cell}：容量测试已开始</translation>
    </message>
    <message>
        <source>It takes hours, and does not count if the computer sleeps. Open the window to keep it awake.</source>
        <translation>测试需要数小时，电脑睡眠则不算数。请打开窗口，让电脑保持唤醒。</translation>
    </message>
    <message>
        <source>Turn S{slot} off. The charger fills the cell again.</source>
        <translation>请关闭 S{slot}。充电器会把电池重新充满。</translation>
    </message>
    <message>
        <source>{cell}: this discharge does not count as a test</source>
        <translation>{cell}：这次放电不算测试</translation>
    </message>
    <message>
        <source>That is because {reason}.</source>
        <translation>原因是{reason}。</translation>
    </message>
    <message>
        <source>Its test gave {result}. You can take it out.</source>
        <translation>测试结果：{result}。可以取出了。</translation>
    </message>
    <message>
        <source>The cell is ready. You can take it out.</source>
        <translation>电池已充满，可以取出了。</translation>
    </message>
    <message>
        <source>The cell is in the wrong way round, and both slots have stopped. Take it out, then replug the charger.</source>
        <translation>电池装反了，两个充电槽都已停止。请取出电池，再重新插拔充电器。</translation>
    </message>
    <message>
        <source>This cell cannot be charged, and both slots have stopped. Take it out, then replug the charger.</source>
        <translation>这节电池无法充电，两个充电槽都已停止。请取出电池，再重新插拔充电器。</translation>
    </message>
    <message>
        <source>{mah} mAh, {percent} % of its rating, worn</source>
        <translation>{mah} mAh，为额定容量的 {percent} %，已老化</translation>
    </message>
    <message>
        <source>{mah} mAh, {percent} % of its rating</source>
        <translation>{mah} mAh，为额定容量的 {percent} %</translation>
    </message>
</context>
<context>
    <name>NotificationManager</name>
    <message>
        <source>{title} (simulated)</source>
        <translation>{title}（模拟）</translation>
    </message>
</context>
<context>
    <name>OptionsDialog</name>
    <message>
        <source>Option</source>
        <translation>选项</translation>
    </message>
    <message>
        <source>Start</source>
        <translation>启动</translation>
    </message>
    <message>
        <source>Start at &amp;login, hidden in the tray</source>
        <translation>登录时自动启动，并隐藏到系统托盘(&amp;L)</translation>
    </message>
    <message>
        <source>Start by &amp;hand</source>
        <translation>手动启动(&amp;H)</translation>
    </message>
    <message>
        <source>Add to the desktop&apos;s &amp;menu</source>
        <translation>添加到桌面的菜单(&amp;M)</translation>
    </message>
    <message>
        <source>The desktop then also keeps chargemon&apos;s notifications, and shows its icon.</source>
        <translation>桌面也会因此保留 chargemon 的通知，并显示它的图标。</translation>
    </message>
    <message>
        <source>Monitor</source>
        <translation>监视器</translation>
    </message>
    <message>
        <source>&amp;Notify me of a complete charge or a fault</source>
        <translation>充电完成或发生故障时通知我(&amp;N)</translation>
    </message>
    <message>
        <source>Always on &amp;top</source>
        <translation>窗口置顶(&amp;T)</translation>
    </message>
    <message>
        <source>On Wayland, choose this in the desktop&apos;s own window menu.</source>
        <translation>在 Wayland 上，请从桌面环境的窗口菜单设置。</translation>
    </message>
    <message>
        <source>&amp;Keep the computer awake while charging or discharging</source>
        <translation>充放电时不让电脑睡眠(&amp;K)</translation>
    </message>
    <message>
        <source>Play the skin&apos;s &amp;animations</source>
        <translation>播放皮肤的动画(&amp;A)</translation>
    </message>
    <message>
        <source>&amp;Figures</source>
        <translation>显示数值(&amp;F)</translation>
    </message>
    <message>
        <source>Skin&apos;s default</source>
        <translation>由皮肤决定</translation>
    </message>
    <message>
        <source>chargemon&apos;s estimate</source>
        <translation>chargemon 的估计值</translation>
    </message>
    <message>
        <source>The charger&apos;s own</source>
        <translation>充电器报告的数值</translation>
    </message>
    <message>
        <source>Whose percent and time to show. The charger&apos;s own reach 100 % almost at once.</source>
        <translation>选择显示哪一组百分比与时间。充电器报告的数值几乎立刻就到 100 %。</translation>
    </message>
    <message>
        <source>&amp;Size</source>
        <translation>大小(&amp;S)</translation>
    </message>
    <message>
        <source>Lan&amp;guage</source>
        <translation>语言(&amp;G)</translation>
    </message>
    <message>
        <source>System default</source>
        <translation>跟随系统</translation>
    </message>
    <message>
        <source>Advan&amp;ced…</source>
        <translation>高级(&amp;C)…</translation>
    </message>
    <message>
        <source>Advanced</source>
        <translation>高级</translation>
    </message>
    <message>
        <source>&amp;Volts per count</source>
        <translation>每单位读数的电压(&amp;V)</translation>
    </message>
    <message>
        <source>Change this only if the window&apos;s voltage differs from a meter&apos;s.</source>
        <translation>仅当窗口显示的电压与电压表不符时才需要更改。</translation>
    </message>
    <message>
        <source>&amp;Default</source>
        <translation>默认值(&amp;D)</translation>
    </message>
</context>
<context>
    <name>Outcome</name>
    <message>
        <source>Charging</source>
        <translation>充电中</translation>
    </message>
    <message>
        <source>Discharging</source>
        <translation>放电中</translation>
    </message>
    <message>
        <source>Complete</source>
        <translation>完成</translation>
    </message>
    <message>
        <source>Reversed</source>
        <translation>反接</translation>
    </message>
    <message>
        <source>Bad cell</source>
        <translation>电池不良</translation>
    </message>
    <message>
        <source>Stopped</source>
        <translation>已停止</translation>
    </message>
    <message>
        <source>Removed</source>
        <translation>已取出</translation>
    </message>
    <message>
        <source>Interrupted</source>
        <translation>已中断</translation>
    </message>
</context>
<context>
    <name>OutputPanel</name>
    <message>
        <source>Outputs</source>
        <translation>输出</translation>
    </message>
</context>
<context>
    <name>Problems</name>
    <message>
        <source>A part of chargemon cannot be loaded, and monitoring goes on.
{error}
If chargemon was moved or upgraded, quit it and start it again.</source>
        <translation>无法加载 chargemon 的一部分，监视仍会继续。
{error}
如果 chargemon 已被移动或升级，请退出后重新启动。</translation>
    </message>
    <message>
        <source>An unexpected error occurred, and monitoring goes on.
{error}
If you report it, please attach {log}.</source>
        <translation>发生意外错误，监视仍会继续。
{error}
报告问题时，请附上 {log}。</translation>
    </message>
</context>
<context>
    <name>ReportBits</name>
    <message>
        <source>complete</source>
        <translation>完成</translation>
    </message>
    <message>
        <source>reversed</source>
        <translation>反接</translation>
    </message>
    <message>
        <source>not rechargeable</source>
        <translation>不可充电</translation>
    </message>
    <message>
        <source>charging</source>
        <translation>充电中</translation>
    </message>
    <message>
        <source>discharging</source>
        <translation>放电中</translation>
    </message>
    <message>
        <source>voltage count</source>
        <translation>电压读数</translation>
    </message>
    <message>
        <source>minutes</source>
        <translation>分钟</translation>
    </message>
    <message>
        <source>capacity</source>
        <translation>容量</translation>
    </message>
    <message>
        <source>hours</source>
        <translation>小时</translation>
    </message>
    <message>
        <source>Report</source>
        <translation>报告</translation>
    </message>
</context>
<context>
    <name>ScaleHint</name>
    <message>
        <source>Charges keep ending at {volts} V, but this charger stops at 1.5 V. The volts are probably shown on the wrong scale. To correct them, set Volts per count to {scale} mV in Option, under Advanced.</source>
        <translation>充电总是在 {volts} V 结束，但这款充电器应在 1.5 V 停止。显示的电压比例可能不对。要校正，请在“选项”的“高级”中将“每单位读数的电压”设为 {scale} mV。</translation>
    </message>
</context>
<context>
    <name>Skin</name>
    <message>
        <source>Hide</source>
        <translation>隐藏</translation>
    </message>
    <message>
        <source>Skin</source>
        <translation>皮肤</translation>
    </message>
    <message>
        <source>Option</source>
        <translation>选项</translation>
    </message>
    <message>
        <source>Chart</source>
        <translation>图表</translation>
    </message>
    <message>
        <source>Menu</source>
        <translation>菜单</translation>
    </message>
    <message>
        <source>Plug the charger into a USB port</source>
        <translation>请将充电器插入 USB 端口</translation>
    </message>
    <message>
        <source>Run “chargemon doctor” for the fix</source>
        <translation>请运行“chargemon doctor”查看解决办法</translation>
    </message>
    <message>
        <source>Replug the charger if this lasts</source>
        <translation>若持续如此，请重新插拔充电器</translation>
    </message>
    <message>
        <source>The recording has no more reports</source>
        <translation>记录文件已播放完毕</translation>
    </message>
    <message>
        <source>USB Charger</source>
        <translation>USB 充电器</translation>
    </message>
    <message>
        <source>Simulated</source>
        <translation>模拟</translation>
    </message>
    <message>
        <source>estimated</source>
        <translation>估计</translation>
    </message>
    <message>
        <source>rough</source>
        <translation>粗估</translation>
    </message>
    <message>
        <source>{time} left</source>
        <translation>剩余 {time}</translation>
    </message>
    <message>
        <source>in {time}</source>
        <translation>用时 {time}</translation>
    </message>
</context>
<context>
    <name>SkinPicker</name>
    <message>
        <source>Skin</source>
        <translation>皮肤</translation>
    </message>
    <message>
        <source>Skins</source>
        <translation>皮肤</translation>
    </message>
    <message>
        <source>Skin &amp;File…</source>
        <translation>皮肤文件(&amp;F)…</translation>
    </message>
    <message>
        <source>&amp;Remove</source>
        <translation>移除(&amp;R)</translation>
    </message>
    <message>
        <source>The skin was not installed.</source>
        <translation>未能安装皮肤。</translation>
    </message>
    <message>
        <source>This skin cannot be shown.</source>
        <translation>无法显示此皮肤。</translation>
    </message>
    <message>
        <source>To add a skin, drop its file here or on the monitor.</source>
        <translation>要添加皮肤，请将文件拖放到这里或监视器上。</translation>
    </message>
    <message>
        <source>Skin File</source>
        <translation>皮肤文件</translation>
    </message>
    <message>
        <source>Skins (*.zip skin.toml)</source>
        <translation>皮肤 (*.zip skin.toml)</translation>
    </message>
    <message>
        <source>All files (*)</source>
        <translation>所有文件 (*)</translation>
    </message>
    <message>
        <source>The skin was not removed.</source>
        <translation>未能移除皮肤。</translation>
    </message>
</context>
<context>
    <name>SkinPreview</name>
    <message>
        <source>Preview of {skin}</source>
        <translation>预览：{skin}</translation>
    </message>
    <message>
        <source>The skin in every state</source>
        <translation>皮肤的各种状态</translation>
    </message>
    <message>
        <source>Problems</source>
        <translation>问题</translation>
    </message>
    <message>
        <source>Language</source>
        <translation>语言</translation>
    </message>
    <message>
        <source>&amp;Actual size</source>
        <translation>实际大小(&amp;A)</translation>
    </message>
    <message>
        <source>It cannot be loaded. This is the last good picture.</source>
        <translation>无法加载。这是上一次正常的画面。</translation>
    </message>
    <message>
        <source>It cannot be loaded.</source>
        <translation>无法加载。</translation>
    </message>
    <message>
        <source>No problems found. It reloads when you save.</source>
        <translation>未发现问题。保存后会自动重新加载。</translation>
    </message>
    <message>
        <source>It loads, with problems.</source>
        <translation>可以加载，但有问题。</translation>
    </message>
    <message>
        <source>{zoom} %. Click to see every state.</source>
        <translation>{zoom} %。单击可查看所有状态。</translation>
    </message>
    <message>
        <source>{zoom} %. Click a state to see it at full size.</source>
        <translation>{zoom} %。单击任一状态可查看完整大小。</translation>
    </message>
</context>
<context>
    <name>SkinView</name>
    <message>
        <source>Name this cell</source>
        <translation>为这节电池命名</translation>
    </message>
</context>
<context>
    <name>SlotCard</name>
    <message>
        <source>{time} left</source>
        <translation>剩余 {time}</translation>
    </message>
    <message>
        <source>{mah} out</source>
        <translation>已放出 {mah}</translation>
    </message>
    <message>
        <source>{mah} in</source>
        <translation>已充入 {mah}</translation>
    </message>
</context>
<context>
    <name>SlotPanel</name>
    <message>
        <source>S{number} discharge</source>
        <translation>S{number} 放电</translation>
    </message>
    <message>
        <source>Remove</source>
        <translation>取出</translation>
    </message>
    <message>
        <source>Insert</source>
        <translation>放入</translation>
    </message>
    <message>
        <source>Discharge key</source>
        <translation>放电键</translation>
    </message>
    <message>
        <source>Press it to discharge, and again to charge.</source>
        <translation>按一下开始放电，再按一下恢复充电。</translation>
    </message>
    <message>
        <source>Voltage</source>
        <translation>电压</translation>
    </message>
    <message>
        <source>Current</source>
        <translation>电流</translation>
    </message>
    <message>
        <source>True charge</source>
        <translation>实际电量</translation>
    </message>
    <message>
        <source>Temperature</source>
        <translation>温度</translation>
    </message>
    <message>
        <source>default</source>
        <translation>默认</translation>
    </message>
    <message>
        <source>Reversed</source>
        <translation>反接</translation>
    </message>
    <message>
        <source>Kind</source>
        <translation>种类</translation>
    </message>
    <message>
        <source>Charge</source>
        <translation>电量</translation>
    </message>
    <message>
        <source>Capacity</source>
        <translation>容量</translation>
    </message>
    <message>
        <source>In series</source>
        <translation>串联数</translation>
    </message>
</context>
<context>
    <name>Status</name>
    <message>
        <source>No Battery</source>
        <translation>没有电池</translation>
    </message>
    <message>
        <source>Charging</source>
        <translation>充电中</translation>
    </message>
    <message>
        <source>Discharge</source>
        <translation>放电中</translation>
    </message>
    <message>
        <source>Charge complete</source>
        <translation>充电完成</translation>
    </message>
    <message>
        <source>Bat Reverse</source>
        <translation>电池反接</translation>
    </message>
    <message>
        <source>Alkaline or Bad Battery</source>
        <translation>碱性或不良电池</translation>
    </message>
    <message>
        <source>Not charging</source>
        <translation>未充电</translation>
    </message>
    <message>
        <source>No charger</source>
        <translation>没有充电器</translation>
    </message>
    <message>
        <source>No permission</source>
        <translation>没有权限</translation>
    </message>
    <message>
        <source>No reports</source>
        <translation>没有响应</translation>
    </message>
    <message>
        <source>Replay ended</source>
        <translation>回放结束</translation>
    </message>
    <message>
        <source>the cell had not been charged until complete</source>
        <translation>电池事先没有充满</translation>
    </message>
    <message>
        <source>the cell was charged more than three days before</source>
        <translation>电池充满已超过三天</translation>
    </message>
    <message>
        <source>the discharge stopped before the cell was empty</source>
        <translation>电池尚未放完，放电就停止了</translation>
    </message>
    <message>
        <source>too much of the discharge went unwatched</source>
        <translation>放电过程中未监测的时间太长</translation>
    </message>
    <message>
        <source>the cell was taken out before it was empty</source>
        <translation>电池尚未放完就被取出了</translation>
    </message>
    <message>
        <source>Replug the charger to go on</source>
        <translation>请重新插拔充电器以继续</translation>
    </message>
    <message>
        <source>Take the cell out, then replug</source>
        <translation>请取出电池，再重新插拔</translation>
    </message>
    <message>
        <source>To test the cell, let it complete a charge with S{slot} off, then turn S{slot} on.</source>
        <translation>要测试电池，请先关闭 S{slot} 让它充满，再打开 S{slot}。</translation>
    </message>
    <message>
        <source>Charger says {percent} %, {time} left</source>
        <translation>充电器报告 {percent} %，剩余 {time}</translation>
    </message>
    <message>
        <source>Battery{number}</source>
        <translation>电池{number}</translation>
    </message>
    <message>
        <source>{percent} %, {time} left</source>
        <translation>{percent} %, 剩余 {time}</translation>
    </message>
    <message>
        <source>estimated {percent} %, {time} left</source>
        <translation>估计 {percent} %, 剩余 {time}</translation>
    </message>
    <message>
        <source>estimated {percent} %, roughly {time} left</source>
        <translation>估计 {percent} %, 粗略剩余 {time}</translation>
    </message>
    <message>
        <source>most likely {low} to {high}</source>
        <translation>多半在 {low} 至 {high} 之间</translation>
    </message>
    <message>
        <source>Ready at about {clock}</source>
        <translation>约 {clock} 充满</translation>
    </message>
    <message>
        <source>Ready at roughly {clock}</source>
        <translation>粗估 {clock} 充满</translation>
    </message>
    <message>
        <source>Finished just now</source>
        <translation>刚刚充满</translation>
    </message>
    <message>
        <source>Finished {count} min ago</source>
        <translation>{count} 分钟前充满</translation>
    </message>
    <message>
        <source>Finished {count} h ago</source>
        <translation>{count} 小时前充满</translation>
    </message>
    <message>
        <source>Finished {count} days ago</source>
        <translation>{count} 天前充满</translation>
    </message>
    <message>
        <source>Test: {mah} mAh, ends about {clock}</source>
        <translation>测试中：{mah} mAh，约 {clock} 结束</translation>
    </message>
    <message>
        <source>Test paused at {mah} mAh</source>
        <translation>测试暂停于 {mah} mAh</translation>
    </message>
    <message>
        <source>No test: the cell was not full</source>
        <translation>不算测试：电池未充满</translation>
    </message>
    <message>
        <source>No test: charged too long ago</source>
        <translation>不算测试：充满后放置太久</translation>
    </message>
    <message>
        <source>No test: it stopped too soon</source>
        <translation>不算测试：过早停止</translation>
    </message>
    <message>
        <source>No test: too long unwatched</source>
        <translation>不算测试：漏记太久</translation>
    </message>
    <message>
        <source>No test: the cell was taken out</source>
        <translation>不算测试：电池已取出</translation>
    </message>
    <message>
        <source>In the next test, leave S{slot} on until the cell is empty.</source>
        <translation>下次测试时，请让 S{slot} 保持打开，直到电池放完电。</translation>
    </message>
    <message>
        <source>In the next test, keep the computer awake and the monitor running.</source>
        <translation>下次测试时，请不要让电脑睡眠，并让 chargemon 持续运行。</translation>
    </message>
    <message>
        <source>In the next test, leave the cell in until it is empty.</source>
        <translation>下次测试时，请等电池放完电再取出。</translation>
    </message>
    <message>
        <source>Tested: {mah} mAh</source>
        <translation>实测 {mah} mAh</translation>
    </message>
    <message>
        <source>Tested: {mah} mAh, {percent} %</source>
        <translation>实测 {mah} mAh，{percent} %</translation>
    </message>
    <message>
        <source>Tested: {mah} mAh, {percent} %, worn</source>
        <translation>实测 {mah} mAh，{percent} %，已老化</translation>
    </message>
</context>
<context>
    <name>Tab</name>
    <message>
        <source>Search</source>
        <translation>搜索</translation>
    </message>
    <message>
        <source>Search labels and cells</source>
        <translation>搜索标签和电池</translation>
    </message>
    <message>
        <source>Export</source>
        <translation>导出</translation>
    </message>
    <message>
        <source>Delete</source>
        <translation>删除</translation>
    </message>
    <message>
        <source>&amp;Delete</source>
        <translation>删除(&amp;D)</translation>
    </message>
    <message>
        <source>Cannot write {file}: {cause}. Choose another folder.</source>
        <translation>无法写入 {file}：{cause}。请选择其他文件夹。</translation>
    </message>
    <message>
        <source>Saved {file}</source>
        <translation>已保存 {file}</translation>
    </message>
</context>
<context>
    <name>Tray</name>
    <message>
        <source>chargemon (simulated)</source>
        <translation>chargemon（模拟）</translation>
    </message>
</context>
<context>
    <name>_CapacityPlot</name>
    <message>
        <source>Measured capacity over time</source>
        <translation>历次实测容量</translation>
    </message>
    <message>
        <source>Rated</source>
        <translation>标称</translation>
    </message>
    <message>
        <source>Worn</source>
        <translation>老化</translation>
    </message>
</context>
<context>
    <name>_CardDelegate</name>
    <message>
        <source>Cannot be shown</source>
        <translation>无法显示</translation>
    </message>
</context>
</TS>
