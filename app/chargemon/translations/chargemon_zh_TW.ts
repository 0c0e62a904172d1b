<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<TS version="2.1" language="zh_TW">
<context>
    <name>AboutDialog</name>
    <message>
        <source>About chargemon</source>
        <translation>關於 chargemon</translation>
    </message>
    <message>
        <source>Copy for a bug &amp;report</source>
        <translation>複製以回報問題(&amp;R)</translation>
    </message>
    <message>
        <source>A monitor for Holtek&apos;s HT82A620R USB charger.</source>
        <translation>Holtek HT82A620R USB 充電器的監視程式。</translation>
    </message>
    <message>
        <source>Under the MIT licence. This is not a Holtek product.</source>
        <translation>採用 MIT 授權。這不是 Holtek 的產品。</translation>
    </message>
    <message>
        <source>System check</source>
        <translation>系統檢查</translation>
    </message>
</context>
<context>
    <name>BenchWindow</name>
    <message>
        <source>Bench: simulated {board}</source>
        <translation>測試台：模擬的 {board}</translation>
    </message>
    <message>
        <source>No USB, so no monitor can watch this board</source>
        <translation>這塊電路板沒有 USB，監視器無法讀取</translation>
    </message>
    <message>
        <source>Copy</source>
        <translation>複製</translation>
    </message>
    <message>
        <source>The board has no power, and the cells rest.</source>
        <translation>電路板沒有供電，電池靜置中。</translation>
    </message>
    <message>
        <source>Paused. The firmware notices a change when time runs again.</source>
        <translation>已暫停。時間繼續後，韌體才會察覺變更。</translation>
    </message>
    <message>
        <source>A fault has stopped the charger. Remove its cause, then replug.</source>
        <translation>充電器因故障而停止。請排除原因後重新插拔。</translation>
    </message>
    <message>
        <source>{slots}: insert or remove a cell.   {replug}: replug.   {pause}: pause.</source>
        <translation>{slots}：放入或取出電池。   {replug}：重新插拔。   {pause}：暫停。</translation>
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
        <translation>涓流充電</translation>
    </message>
    <message>
        <source>Idle</source>
        <translation>閒置</translation>
    </message>
    <message>
        <source>Asleep</source>
        <translation>休眠中</translation>
    </message>
    <message>
        <source>Off</source>
        <translation>關閉</translation>
    </message>
    <message>
        <source>Calibrating</source>
        <translation>校正中</translation>
    </message>
    <message>
        <source>Calibrated</source>
        <translation>已校正</translation>
    </message>
    <message>
        <source>Fault</source>
        <translation>故障</translation>
    </message>
    <message>
        <source>the voltage reached its limit</source>
        <translation>電壓達到上限</translation>
    </message>
    <message>
        <source>the voltage stopped rising</source>
        <translation>電壓不再上升</translation>
    </message>
    <message>
        <source>the voltage fell from its peak</source>
        <translation>電壓自峰值回落</translation>
    </message>
    <message>
        <source>the time ran out</source>
        <translation>時間已到</translation>
    </message>
    <message>
        <source>the current tapered off</source>
        <translation>電流已降至截止值</translation>
    </message>
    <message>
        <source>the temperature rose fast</source>
        <translation>溫度快速上升</translation>
    </message>
    <message>
        <source>too high a voltage</source>
        <translation>電壓過高</translation>
    </message>
    <message>
        <source>too fast a rise</source>
        <translation>電壓上升過快</translation>
    </message>
    <message>
        <source>the cell reads 0 V</source>
        <translation>電池讀值為 0 V</translation>
    </message>
    <message>
        <source>a cell was reversed</source>
        <translation>有電池反接</translation>
    </message>
    <message>
        <source>a cell was bad</source>
        <translation>有電池不良</translation>
    </message>
    <message>
        <source>under-voltage</source>
        <translation>欠壓</translation>
    </message>
    <message>
        <source>over-voltage</source>
        <translation>過壓</translation>
    </message>
    <message>
        <source>too hot</source>
        <translation>溫度過高</translation>
    </message>
    <message>
        <source>too cold</source>
        <translation>溫度過低</translation>
    </message>
    <message>
        <source>too much charge current</source>
        <translation>充電電流過大</translation>
    </message>
    <message>
        <source>too much load current</source>
        <translation>負載電流過大</translation>
    </message>
    <message>
        <source>short circuit</source>
        <translation>短路</translation>
    </message>
    <message>
        <source>wrong charger voltage</source>
        <translation>充電器電壓不符</translation>
    </message>
    <message>
        <source>calibration failed</source>
        <translation>校正失敗</translation>
    </message>
</context>
<context>
    <name>BoardPanel</name>
    <message>
        <source>Unplug</source>
        <translation>拔除</translation>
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
        <translation>斷電後再通電，可清除故障。</translation>
    </message>
</context>
<context>
    <name>BuiltInSkins</name>
    <message>
        <source>Classic</source>
        <translation>經典</translation>
    </message>
    <message>
        <source>A bench instrument with two LCD panels</source>
        <translation>有兩面液晶螢幕的桌上型儀器</translation>
    </message>
    <message>
        <source>Light</source>
        <translation>淺色</translation>
    </message>
    <message>
        <source>Two white cards, each with a progress ring</source>
        <translation>兩張白色卡片，各有一個進度環</translation>
    </message>
    <message>
        <source>Dark</source>
        <translation>深色</translation>
    </message>
    <message>
        <source>Two upright cells that glow as they fill</source>
        <translation>兩顆直立的電池，越充越亮</translation>
    </message>
    <message>
        <source>Compact</source>
        <translation>精簡</translation>
    </message>
    <message>
        <source>A slim strip for the edge of the screen</source>
        <translation>適合放在螢幕邊緣的細長條</translation>
    </message>
    <message>
        <source>Contrast</source>
        <translation>高對比</translation>
    </message>
    <message>
        <source>Large type in white and yellow on black</source>
        <translation>黑底配白色與黃色大字</translation>
    </message>
    <message>
        <source>Meter</source>
        <translation>指針表</translation>
    </message>
    <message>
        <source>Two backlit needle meters, in brushed metal and walnut</source>
        <translation>兩具背光指針表，配髮絲紋金屬與胡桃木</translation>
    </message>
    <message>
        <source>Pixel</source>
        <translation>像素</translation>
    </message>
    <message>
        <source>Two little cells in a pixel-art meadow, by day and by night</source>
        <translation>像素草原上的兩顆小電池，有白天也有夜晚</translation>
    </message>
    <message>
        <source>Auto</source>
        <translation>自動</translation>
    </message>
    <message>
        <source>Light or Dark, as the system is</source>
        <translation>跟隨系統使用淺色或深色</translation>
    </message>
</context>
<context>
    <name>CapacityCard</name>
    <message>
        <source>To measure a cell, charge it until it is complete, then turn its switch (S1 or S2) on and let the monitor watch until it is empty.</source>
        <translation>要測量電池，先充到完成，再打開該槽的開關（S1 或 S2），並讓監視器持續記錄到放完電。</translation>
    </message>
    <message>
        <source>Worn</source>
        <translation>老化</translation>
    </message>
    <message>
        <source>This cell has not been measured.</source>
        <translation>這顆電池尚未測量。</translation>
    </message>
    <message>
        <source>{mah}. Give its rating under Edit to see its health.</source>
        <translation>{mah}。在「編輯」中填入標稱容量，即可看到健康度。</translation>
    </message>
    <message>
        <source>{mah}, {percent} % of its rating</source>
        <translation>{mah}，為標稱容量的 {percent} %</translation>
    </message>
</context>
<context>
    <name>CellChoices</name>
    <message>
        <source>No cell</source>
        <translation>沒有電池</translation>
    </message>
    <message>
        <source>Not known</source>
        <translation>不明</translation>
    </message>
    <message>
        <source>&amp;Another cell…</source>
        <translation>其他電池(&amp;A)…</translation>
    </message>
</context>
<context>
    <name>CellDialog</name>
    <message>
        <source>Cell</source>
        <translation>電池</translation>
    </message>
    <message>
        <source>What you write on it, such as A1</source>
        <translation>寫在電池上的名稱，例如 A1</translation>
    </message>
    <message>
        <source>Not known</source>
        <translation>不明</translation>
    </message>
    <message>
        <source>&amp;Name</source>
        <translation>名稱(&amp;N)</translation>
    </message>
    <message>
        <source>Size</source>
        <translation>型號</translation>
    </message>
    <message>
        <source>&amp;Rated capacity</source>
        <translation>標稱容量(&amp;R)</translation>
    </message>
</context>
<context>
    <name>CellModel</name>
    <message>
        <source>No rating</source>
        <translation>無標稱容量</translation>
    </message>
    <message>
        <source>Not measured</source>
        <translation>尚未測量</translation>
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
        <translation>電池</translation>
    </message>
</context>
<context>
    <name>CellsTab</name>
    <message>
        <source>Add a cell…</source>
        <translation>新增電池…</translation>
    </message>
    <message>
        <source>Write a name on each cell and add it here. This tab then shows which cells are worn, and which belong together.</source>
        <translation>在每顆電池上寫下名稱，並在這裡新增。之後這一頁會顯示哪些電池已老化，哪些適合配對。</translation>
    </message>
    <message>
        <source>No cells yet</source>
        <translation>尚無電池</translation>
    </message>
    <message>
        <source>&amp;New…</source>
        <translation>新增(&amp;N)…</translation>
    </message>
    <message>
        <source>&amp;Edit…</source>
        <translation>編輯(&amp;E)…</translation>
    </message>
    <message>
        <source>&amp;Delete…</source>
        <translation>刪除(&amp;D)…</translation>
    </message>
    <message>
        <source>Delete the cell {name}? Its charges stay in the history.</source>
        <translation>要刪除電池 {name} 嗎？它的充電記錄會保留。</translation>
    </message>
</context>
<context>
    <name>ChargeSummary</name>
    <message>
        <source>Capacity test</source>
        <translation>容量測試</translation>
    </message>
    <message>
        <source>Slot {number}</source>
        <translation>充電槽 {number}</translation>
    </message>
    <message>
        <source>The mAh are estimated: the charger does not report its current.</source>
        <translation>mAh 為估計值：充電器不會回報電流。</translation>
    </message>
</context>
<context>
    <name>ChargeTable</name>
    <message>
        <source>Recorded charges</source>
        <translation>充電記錄</translation>
    </message>
</context>
<context>
    <name>Chart</name>
    <message>
        <source>Voltage, by time since insertion</source>
        <translation>電壓隨放入後時間的變化</translation>
    </message>
    <message>
        <source>{outcome} after {time}</source>
        <translation>{time}後{outcome}</translation>
    </message>
    <message>
        <source>Peak {volts} V</source>
        <translation>峰值 {volts} V</translation>
    </message>
    <message>
        <source>About {time} left</source>
        <translation>約剩 {time}</translation>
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
        <translation>尚無曲線</translation>
    </message>
    <message>
        <source>Put a cell in, or choose Compare to see past charges.</source>
        <translation>請放入電池，或按「比較」查看過去的充電。</translation>
    </message>
    <message>
        <source>&amp;Fit</source>
        <translation>顯示全部(&amp;F)</translation>
    </message>
    <message>
        <source>Scroll to zoom, drag to pan. Keys: + and − zoom, arrows read, Shift+arrows pan.</source>
        <translation>捲動以縮放，拖曳以平移。按鍵：+ 和 − 縮放，方向鍵讀取數值，Shift+方向鍵平移。</translation>
    </message>
    <message>
        <source>&amp;Compare</source>
        <translation>比較(&amp;C)</translation>
    </message>
    <message>
        <source>&amp;Export…</source>
        <translation>匯出(&amp;E)…</translation>
    </message>
    <message>
        <source>PNG picture</source>
        <translation>PNG 圖片</translation>
    </message>
    <message>
        <source>SVG drawing</source>
        <translation>SVG 向量圖</translation>
    </message>
    <message>
        <source>The first {count} are drawn.</source>
        <translation>只繪出前 {count} 筆。</translation>
    </message>
</context>
<context>
    <name>ClockBar</name>
    <message>
        <source>Simulated time</source>
        <translation>模擬時間</translation>
    </message>
    <message>
        <source>Speed</source>
        <translation>速度</translation>
    </message>
    <message>
        <source>Resume</source>
        <translation>繼續</translation>
    </message>
    <message>
        <source>Pause</source>
        <translation>暫停</translation>
    </message>
</context>
<context>
    <name>Controller</name>
    <message>
        <source>The charger is working</source>
        <translation>充電器正在運作</translation>
    </message>
    <message>
        <source>The demo could not be started. Run: chargemon --demo</source>
        <translation>無法啟動示範。請執行：chargemon --demo</translation>
    </message>
    <message>
        <source>No web browser could be started. The address is {address}</source>
        <translation>無法啟動網頁瀏覽器。網址是 {address}</translation>
    </message>
    <message>
        <source>This desktop gives no way to keep the computer awake. Turn off automatic sleep in its power settings instead.</source>
        <translation>這個桌面環境無法讓電腦保持喚醒。請改在電源設定中關閉自動睡眠。</translation>
    </message>
</context>
<context>
    <name>CurvePlot</name>
    <message>
        <source>Voltage chart</source>
        <translation>電壓圖表</translation>
    </message>
    <message>
        <source>End the file&apos;s name in .png or .svg.</source>
        <translation>檔名請以 .png 或 .svg 結尾。</translation>
    </message>
</context>
<context>
    <name>DetailsWindow</name>
    <message>
        <source>Chart</source>
        <translation>圖表</translation>
    </message>
    <message>
        <source>History</source>
        <translation>歷史記錄</translation>
    </message>
    <message>
        <source>Cells</source>
        <translation>電池</translation>
    </message>
    <message>
        <source>Simulated</source>
        <translation>模擬</translation>
    </message>
    <message>
        <source>Charger at {port}</source>
        <translation>{port} 的充電器</translation>
    </message>
    <message>
        <source>{title} (simulated)</source>
        <translation>{title}（模擬）</translation>
    </message>
</context>
<context>
    <name>Duration</name>
    <message>
        <source>{count} h</source>
        <translation>{count} 小時</translation>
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
        <translation>無</translation>
    </message>
    <message>
        <source>Silence</source>
        <translation>無回應</translation>
    </message>
    <message>
        <source>Stalled endpoint</source>
        <translation>端點停滯</translation>
    </message>
    <message>
        <source>Dropped reports</source>
        <translation>遺失報告</translation>
    </message>
    <message>
        <source>Short reports</source>
        <translation>報告過短</translation>
    </message>
    <message>
        <source>Garbled reports</source>
        <translation>報告錯亂</translation>
    </message>
    <message>
        <source>8 bytes in hex</source>
        <translation>8 個位元組（十六進位）</translation>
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
        <translation>改為傳送</translation>
    </message>
</context>
<context>
    <name>History</name>
    <message>
        <source>Started</source>
        <translation>開始時間</translation>
    </message>
    <message>
        <source>Label</source>
        <translation>標籤</translation>
    </message>
    <message>
        <source>Charger</source>
        <translation>充電器</translation>
    </message>
    <message>
        <source>Slot</source>
        <translation>充電槽</translation>
    </message>
    <message>
        <source>Peak</source>
        <translation>峰值</translation>
    </message>
    <message>
        <source>Charge</source>
        <translation>充電</translation>
    </message>
    <message>
        <source>Discharge</source>
        <translation>放電</translation>
    </message>
    <message>
        <source>Recharge</source>
        <translation>再充電</translation>
    </message>
    <message>
        <source>Capacity test</source>
        <translation>容量測試</translation>
    </message>
    <message>
        <source>Cell</source>
        <translation>電池</translation>
    </message>
    <message>
        <source>Measured</source>
        <translation>實測</translation>
    </message>
    <message>
        <source>Rated</source>
        <translation>標稱</translation>
    </message>
    <message>
        <source>Size</source>
        <translation>型號</translation>
    </message>
    <message>
        <source>Charges</source>
        <translation>充電次數</translation>
    </message>
    <message>
        <source>Health</source>
        <translation>健康度</translation>
    </message>
    <message>
        <source>Best paired with</source>
        <translation>最佳配對</translation>
    </message>
    <message>
        <source>Outcome</source>
        <translation>結果</translation>
    </message>
    <message>
        <source>Charge time</source>
        <translation>充電時間</translation>
    </message>
    <message>
        <source>It was running when it was last seen.</source>
        <translation>最後一次記錄時，測試仍在進行。</translation>
    </message>
    <message>
        <source>Test not counted</source>
        <translation>測試不計入</translation>
    </message>
    <message>
        <source>It does not count, because {reason}.</source>
        <translation>此次測試無效，因為{reason}。</translation>
    </message>
    <message>
        <source>Test running</source>
        <translation>測試中</translation>
    </message>
    <message>
        <source>{mah} so far. It ends when the cell is empty.</source>
        <translation>目前為 {mah}。電池放完電時結束。</translation>
    </message>
    <message>
        <source>Name and rate the cell to see its health.</source>
        <translation>為電池命名並填入標稱容量，即可看到健康度。</translation>
    </message>
    <message>
        <source>Worn: under {limit} % of its rating.</source>
        <translation>已老化：低於標稱容量的 {limit} %。</translation>
    </message>
    <message>
        <source>The cell is in good health.</source>
        <translation>電池狀況良好。</translation>
    </message>
    <message>
        <source>{name} (virtual)</source>
        <translation>{name}（虛擬）</translation>
    </message>
</context>
<context>
    <name>HistoryTab</name>
    <message>
        <source>No charges yet</source>
        <translation>尚無記錄</translation>
    </message>
    <message>
        <source>Each charge is listed here with its curve. The monitor records while it runs.</source>
        <translation>每次充電及其曲線都會列在這裡。監視器執行時就會記錄。</translation>
    </message>
    <message>
        <source>&amp;Cell</source>
        <translation>電池(&amp;C)</translation>
    </message>
    <message>
        <source>&amp;Label</source>
        <translation>標籤(&amp;L)</translation>
    </message>
    <message>
        <source>&amp;Export…</source>
        <translation>匯出(&amp;E)…</translation>
    </message>
    <message>
        <source>&amp;Delete…</source>
        <translation>刪除(&amp;D)…</translation>
    </message>
    <message>
        <source>The first {count} are drawn.</source>
        <translation>只繪出前 {count} 筆。</translation>
    </message>
    <message>
        <source>Select a charge to see its curve, or several to compare them.</source>
        <translation>選取一筆記錄可查看曲線，選取多筆可比較。</translation>
    </message>
    <message>
        <source>No charge matches the search.</source>
        <translation>沒有符合搜尋的記錄。</translation>
    </message>
    <message>
        <source>CSV table</source>
        <translation>CSV 表格</translation>
    </message>
    <message>
        <source>JSON data</source>
        <translation>JSON 資料</translation>
    </message>
    <message>
        <source>PNG picture</source>
        <translation>PNG 圖片</translation>
    </message>
    <message>
        <source>SVG drawing</source>
        <translation>SVG 向量圖</translation>
    </message>
    <message>
        <source>Delete charge {id} permanently?</source>
        <translation>要永久刪除第 {id} 號記錄嗎？</translation>
    </message>
    <message>
        <source>Delete {count} charges permanently?</source>
        <translation>要永久刪除 {count} 筆記錄嗎？</translation>
    </message>
</context>
<context>
    <name>Holder</name>
    <message>
        <source>Alkaline</source>
        <translation>鹼性</translation>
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
        <translation>深度放電</translation>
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
        <translation>按一下以放入</translation>
    </message>
</context>
<context>
    <name>InputPanel</name>
    <message>
        <source>Inputs</source>
        <translation>輸入</translation>
    </message>
</context>
<context>
    <name>Lamp</name>
    <message>
        <source>off</source>
        <translation>熄滅</translation>
    </message>
    <message>
        <source>on</source>
        <translation>亮起</translation>
    </message>
    <message>
        <source>blinking</source>
        <translation>閃爍</translation>
    </message>
</context>
<context>
    <name>MonitorMenu</name>
    <message>
        <source>Cha&amp;rger</source>
        <translation>充電器(&amp;R)</translation>
    </message>
    <message>
        <source>Whichever needs &amp;attention</source>
        <translation>顯示需要注意的那個(&amp;A)</translation>
    </message>
    <message>
        <source>Cell in Battery&amp;{number}</source>
        <translation>電池&amp;{number} 槽中的電池</translation>
    </message>
    <message>
        <source>&amp;Show</source>
        <translation>顯示(&amp;S)</translation>
    </message>
    <message>
        <source>&amp;Hide</source>
        <translation>隱藏(&amp;H)</translation>
    </message>
    <message>
        <source>&amp;Chart</source>
        <translation>圖表(&amp;C)</translation>
    </message>
    <message>
        <source>Histor&amp;y</source>
        <translation>歷史記錄(&amp;Y)</translation>
    </message>
    <message>
        <source>Ce&amp;lls</source>
        <translation>電池(&amp;L)</translation>
    </message>
    <message>
        <source>&amp;Bench</source>
        <translation>測試台(&amp;B)</translation>
    </message>
    <message>
        <source>S&amp;kin…</source>
        <translation>外觀(&amp;K)…</translation>
    </message>
    <message>
        <source>&amp;Option…</source>
        <translation>選項(&amp;O)…</translation>
    </message>
    <message>
        <source>&amp;Name this charger…</source>
        <translation>為這個充電器命名(&amp;N)…</translation>
    </message>
    <message>
        <source>Watch a &amp;demo</source>
        <translation>觀看示範(&amp;D)</translation>
    </message>
    <message>
        <source>&amp;Play again</source>
        <translation>再播放一次(&amp;P)</translation>
    </message>
    <message>
        <source>Keep the computer awake for the &amp;test</source>
        <translation>測試期間不讓電腦睡眠(&amp;T)</translation>
    </message>
    <message>
        <source>Holtek&apos;s &amp;website</source>
        <translation>Holtek 網站(&amp;W)</translation>
    </message>
    <message>
        <source>&amp;About</source>
        <translation>關於(&amp;A)</translation>
    </message>
    <message>
        <source>&amp;Quit</source>
        <translation>結束(&amp;Q)</translation>
    </message>
    <message>
        <source>Watch a demo</source>
        <translation>觀看示範</translation>
    </message>
    <message>
        <source>Try the charger on the bench</source>
        <translation>在測試台上試用充電器</translation>
    </message>
    <message>
        <source>Play again</source>
        <translation>再播放一次</translation>
    </message>
    <message>
        <source>Keep the computer awake for the test</source>
        <translation>測試期間不讓電腦睡眠</translation>
    </message>
</context>
<context>
    <name>MonitorWindow</name>
    <message>
        <source>chargemon (simulated)</source>
        <translation>chargemon（模擬）</translation>
    </message>
</context>
<context>
    <name>NameDialog</name>
    <message>
        <source>Name this charger</source>
        <translation>為這個充電器命名</translation>
    </message>
    <message>
        <source>The name stays with this port:</source>
        <translation>名稱會跟著這個連接埠：</translation>
    </message>
</context>
<context>
    <name>NoticeText</name>
    <message>
        <source>Charger plugged in</source>
        <translation>已插入充電器</translation>
    </message>
    <message>
        <source>chargemon is watching it.</source>
        <translation>chargemon 正在監看它。</translation>
    </message>
    <message>
        <source>The charger was unplugged</source>
        <translation>充電器被拔掉了</translation>
    </message>
    <message>
        <source>It had not finished. Plug it in again to go on.</source>
        <translation>它還沒有完成。請重新插上以繼續。</translation>
    </message>
    <message>
        <source>The charger does not answer</source>
        <translation>充電器沒有回應</translation>
    </message>
    <message>
        <source>It had not finished, and may have stopped. Replug it to go on.</source>
        <translation>它還沒有完成，可能已經停止。請重新插拔以繼續。</translation>
    </message>
    <message>
        <source>The charger has stopped</source>
        <translation>充電器已停止</translation>
    </message>
    <message>
        <source>A cell was the wrong way round for a moment, or its USB supply is too weak. Replug the charger, straight into the computer if you can.</source>
        <translation>電池曾短暫反接，或 USB 供電不足。請重新插拔充電器，並盡量直接接上電腦。</translation>
    </message>
    <message>
        <source>{cell}: capacity test begun</source>
        <translation>{cell}：容量測試已開始</translation>
    </message>
    <message>
        <source>It takes hours, and does not count if the computer sleeps. Open the window to keep it awake.</source>
        <translation>測試需要數小時，電腦睡眠則不算數。請開啟視窗，讓電腦保持喚醒。</translation>
    </message>
    <message>
        <source>Turn S{slot} off. The charger fills the cell again.</source>
        <translation>請關閉 S{slot}。充電器會把電池重新充飽。</translation>
    </message>
    <message>
        <source>{cell}: this discharge does not count as a test</source>
        <translation>{cell}：這次放電不算測試</translation>
    </message>
    <message>
        <source>That is because {reason}.</source>
        <translation>原因是{reason}。</translation>
    </message>
    <message>
        <source>Its test gave {result}. You can take it out.</source>
        <translation>測試結果：{result}。可以取出了。</translation>
    </message>
    <message>
        <source>The cell is ready. You can take it out.</source>
        <translation>電池已充飽，可以取出了。</translation>
    </message>
    <message>
        <source>The cell is in the wrong way round, and both slots have stopped. Take it out, then replug the charger.</source>
        <translation>電池裝反了，兩個充電槽都已停止。請取出電池，再重新插拔充電器。</translation>
    </message>
    <message>
        <source>This cell cannot be charged, and both slots have stopped. Take it out, then replug the charger.</source>
        <translation>這顆電池無法充電，兩個充電槽都已停止。請取出電池，再重新插拔充電器。</translation>
    </message>
    <message>
        <source>{mah} mAh, {percent} % of its rating, worn</source>
        <translation>{mah} mAh，為額定容量的 {percent} %，已老化</translation>
    </message>
    <message>
        <source>{mah} mAh, {percent} % of its rating</source>
        <translation>{mah} mAh，為額定容量的 {percent} %</translation>
    </message>
</context>
<context>
    <name>NotificationManager</name>
    <message>
        <source>{title} (simulated)</source>
        <translation>{title}（模擬）</translation>
    </message>
</context>
<context>
    <name>OptionsDialog</name>
    <message>
        <source>Option</source>
        <translation>選項</translation>
    </message>
    <message>
        <source>Start</source>
        <translation>啟動</translation>
    </message>
    <message>
        <source>Start at &amp;login, hidden in the tray</source>
        <translation>登入時自動啟動，並隱藏在系統匣(&amp;L)</translation>
    </message>
    <message>
        <source>Start by &amp;hand</source>
        <translation>手動啟動(&amp;H)</translation>
    </message>
    <message>
        <source>Add to the desktop&apos;s &amp;menu</source>
        <translation>加入桌面的選單(&amp;M)</translation>
    </message>
    <message>
        <source>The desktop then also keeps chargemon&apos;s notifications, and shows its icon.</source>
        <translation>桌面也會因此保留 chargemon 的通知，並顯示它的圖示。</translation>
    </message>
    <message>
        <source>Monitor</source>
        <translation>監視器</translation>
    </message>
    <message>
        <source>&amp;Notify me of a complete charge or a fault</source>
        <translation>充電完成或發生故障時通知我(&amp;N)</translation>
    </message>
    <message>
        <source>Always on &amp;top</source>
        <translation>永遠顯示在最上層(&amp;T)</translation>
    </message>
    <message>
        <source>On Wayland, choose this in the desktop&apos;s own window menu.</source>
        <translation>在 Wayland 上，請從桌面環境的視窗選單設定。</translation>
    </message>
    <message>
        <source>&amp;Keep the computer awake while charging or discharging</source>
        <translation>充放電時不讓電腦睡眠(&amp;K)</translation>
    </message>
    <message>
        <source>Play the skin&apos;s &amp;animations</source>
        <translation>播放外觀的動畫(&amp;A)</translation>
    </message>
    <message>
        <source>&amp;Figures</source>
        <translation>顯示數值(&amp;F)</translation>
    </message>
    <message>
        <source>Skin&apos;s default</source>
        <translation>依外觀而定</translation>
    </message>
    <message>
        <source>chargemon&apos;s estimate</source>
        <translation>chargemon 的估計值</translation>
    </message>
    <message>
        <source>The charger&apos;s own</source>
        <translation>充電器回報的數值</translation>
    </message>
    <message>
        <source>Whose percent and time to show. The charger&apos;s own reach 100 % almost at once.</source>
        <translation>選擇要顯示哪一組百分比與時間。充電器回報的數值幾乎立刻就到 100 %。</translation>
    </message>
    <message>
        <source>&amp;Size</source>
        <translation>大小(&amp;S)</translation>
    </message>
    <message>
        <source>Lan&amp;guage</source>
        <translation>語言(&amp;G)</translation>
    </message>
    <message>
        <source>System default</source>
        <translation>與系統相同</translation>
    </message>
    <message>
        <source>Advan&amp;ced…</source>
        <translation>進階(&amp;C)…</translation>
    </message>
    <message>
        <source>Advanced</source>
        <translation>進階</translation>
    </message>
    <message>
        <source>&amp;Volts per count</source>
        <translation>每單位讀值的電壓(&amp;V)</translation>
    </message>
    <message>
        <source>Change this only if the window&apos;s voltage differs from a meter&apos;s.</source>
        <translation>只有在視窗顯示的電壓與電表不符時才需要變更。</translation>
    </message>
    <message>
        <source>&amp;Default</source>
        <translation>預設值(&amp;D)</translation>
    </message>
</context>
<context>
    <name>Outcome</name>
    <message>
        <source>Charging</source>
        <translation>充電中</translation>
    </message>
    <message>
        <source>Discharging</source>
        <translation>放電中</translation>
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
        <translation>電池不良</translation>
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
        <translation>已中斷</translation>
    </message>
</context>
<context>
    <name>OutputPanel</name>
    <message>
        <source>Outputs</source>
        <translation>輸出</translation>
    </message>
</context>
<context>
    <name>Problems</name>
    <message>
        <source>A part of chargemon cannot be loaded, and monitoring goes on.
{error}
If chargemon was moved or upgraded, quit it and start it again.</source>
        <translation>無法載入 chargemon 的一部分，監看仍會繼續。
{error}
如果 chargemon 已被移動或升級，請結束後重新啟動。</translation>
    </message>
    <message>
        <source>An unexpected error occurred, and monitoring goes on.
{error}
If you report it, please attach {log}.</source>
        <translation>發生未預期的錯誤，監視仍會繼續。
{error}
回報問題時，請附上 {log}。</translation>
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
        <translation>不可充電</translation>
    </message>
    <message>
        <source>charging</source>
        <translation>充電中</translation>
    </message>
    <message>
        <source>discharging</source>
        <translation>放電中</translation>
    </message>
    <message>
        <source>voltage count</source>
        <translation>電壓讀值</translation>
    </message>
    <message>
        <source>minutes</source>
        <translation>分鐘</translation>
    </message>
    <message>
        <source>capacity</source>
        <translation>容量</translation>
    </message>
    <message>
        <source>hours</source>
        <translation>小時</translation>
    </message>
    <message>
        <source>Report</source>
        <translation>報告</translation>
    </message>
</context>
<context>
    <name>ScaleHint</name>
    <message>
        <source>Charges keep ending at {volts} V, but this charger stops at 1.5 V. The volts are probably shown on the wrong scale. To correct them, set Volts per count to {scale} mV in Option, under Advanced.</source>
        <translation>充電總是在 {volts} V 結束，但這款充電器應在 1.5 V 停止。顯示的電壓比例可能不對。要校正，請在「選項」的「進階」中將「每單位讀值的電壓」設為 {scale} mV。</translation>
    </message>
</context>
<context>
    <name>Skin</name>
    <message>
        <source>Hide</source>
        <translation>隱藏</translation>
    </message>
    <message>
        <source>Skin</source>
        <translation>外觀</translation>
    </message>
    <message>
        <source>Option</source>
        <translation>選項</translation>
    </message>
    <message>
        <source>Chart</source>
        <translation>圖表</translation>
    </message>
    <message>
        <source>Menu</source>
        <translation>選單</translation>
    </message>
    <message>
        <source>Plug the charger into a USB port</source>
        <translation>請將充電器插入 USB 連接埠</translation>
    </message>
    <message>
        <source>Run “chargemon doctor” for the fix</source>
        <translation>請執行「chargemon doctor」查看解法</translation>
    </message>
    <message>
        <source>Replug the charger if this lasts</source>
        <translation>若持續如此，請重新插拔充電器</translation>
    </message>
    <message>
        <source>The recording has no more reports</source>
        <translation>記錄檔已播放完畢</translation>
    </message>
    <message>
        <source>USB Charger</source>
        <translation>USB 充電器</translation>
    </message>
    <message>
        <source>Simulated</source>
        <translation>模擬</translation>
    </message>
    <message>
        <source>estimated</source>
        <translation>估計</translation>
    </message>
    <message>
        <source>rough</source>
        <translation>粗估</translation>
    </message>
    <message>
        <source>{time} left</source>
        <translation>剩餘 {time}</translation>
    </message>
    <message>
        <source>in {time}</source>
        <translation>用時 {time}</translation>
    </message>
</context>
<context>
    <name>SkinPicker</name>
    <message>
        <source>Skin</source>
        <translation>外觀</translation>
    </message>
    <message>
        <source>Skins</source>
        <translation>外觀</translation>
    </message>
    <message>
        <source>Skin &amp;File…</source>
        <translation>外觀檔案(&amp;F)…</translation>
    </message>
    <message>
        <source>&amp;Remove</source>
        <translation>移除(&amp;R)</translation>
    </message>
    <message>
        <source>The skin was not installed.</source>
        <translation>未能安裝外觀。</translation>
    </message>
    <message>
        <source>This skin cannot be shown.</source>
        <translation>無法顯示這個外觀。</translation>
    </message>
    <message>
        <source>To add a skin, drop its file here or on the monitor.</source>
        <translation>要新增外觀，請將檔案拖放到這裡或監視器上。</translation>
    </message>
    <message>
        <source>Skin File</source>
        <translation>外觀檔案</translation>
    </message>
    <message>
        <source>Skins (*.zip skin.toml)</source>
        <translation>外觀 (*.zip skin.toml)</translation>
    </message>
    <message>
        <source>All files (*)</source>
        <translation>所有檔案 (*)</translation>
    </message>
    <message>
        <source>The skin was not removed.</source>
        <translation>未能移除外觀。</translation>
    </message>
</context>
<context>
    <name>SkinPreview</name>
    <message>
        <source>Preview of {skin}</source>
        <translation>預覽：{skin}</translation>
    </message>
    <message>
        <source>The skin in every state</source>
        <translation>外觀的各種狀態</translation>
    </message>
    <message>
        <source>Problems</source>
        <translation>問題</translation>
    </message>
    <message>
        <source>Language</source>
        <translation>語言</translation>
    </message>
    <message>
        <source>&amp;Actual size</source>
        <translation>實際大小(&amp;A)</translation>
    </message>
    <message>
        <source>It cannot be loaded. This is the last good picture.</source>
        <translation>無法載入。這是上一次正常的畫面。</translation>
    </message>
    <message>
        <source>It cannot be loaded.</source>
        <translation>無法載入。</translation>
    </message>
    <message>
        <source>No problems found. It reloads when you save.</source>
        <translation>未發現問題。存檔後會自動重新載入。</translation>
    </message>
    <message>
        <source>It loads, with problems.</source>
        <translation>可以載入，但有問題。</translation>
    </message>
    <message>
        <source>{zoom} %. Click to see every state.</source>
        <translation>{zoom} %。按一下可查看所有狀態。</translation>
    </message>
    <message>
        <source>{zoom} %. Click a state to see it at full size.</source>
        <translation>{zoom} %。按一下任一狀態可查看完整大小。</translation>
    </message>
</context>
<context>
    <name>SkinView</name>
    <message>
        <source>Name this cell</source>
        <translation>為這顆電池命名</translation>
    </message>
</context>
<context>
    <name>SlotCard</name>
    <message>
        <source>{time} left</source>
        <translation>剩餘 {time}</translation>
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
        <translation>S{number} 放電</translation>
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
        <translation>放電鍵</translation>
    </message>
    <message>
        <source>Press it to discharge, and again to charge.</source>
        <translation>按一下開始放電，再按一下恢復充電。</translation>
    </message>
    <message>
        <source>Voltage</source>
        <translation>電壓</translation>
    </message>
    <message>
        <source>Current</source>
        <translation>電流</translation>
    </message>
    <message>
        <source>True charge</source>
        <translation>實際電量</translation>
    </message>
    <message>
        <source>Temperature</source>
        <translation>溫度</translation>
    </message>
    <message>
        <source>default</source>
        <translation>預設</translation>
    </message>
    <message>
        <source>Reversed</source>
        <translation>反接</translation>
    </message>
    <message>
        <source>Kind</source>
        <translation>種類</translation>
    </message>
    <message>
        <source>Charge</source>
        <translation>電量</translation>
    </message>
    <message>
        <source>Capacity</source>
        <translation>容量</translation>
    </message>
    <message>
        <source>In series</source>
        <translation>串聯數</translation>
    </message>
</context>
<context>
    <name>Status</name>
    <message>
        <source>No Battery</source>
        <translation>沒有電池</translation>
    </message>
    <message>
        <source>Charging</source>
        <translation>充電中</translation>
    </message>
    <message>
        <source>Discharge</source>
        <translation>放電中</translation>
    </message>
    <message>
        <source>Charge complete</source>
        <translation>充電完成</translation>
    </message>
    <message>
        <source>Bat Reverse</source>
        <translation>電池反接</translation>
    </message>
    <message>
        <source>Alkaline or Bad Battery</source>
        <translation>鹼性或不良電池</translation>
    </message>
    <message>
        <source>Not charging</source>
        <translation>未充電</translation>
    </message>
    <message>
        <source>No charger</source>
        <translation>沒有充電器</translation>
    </message>
    <message>
        <source>No permission</source>
        <translation>沒有權限</translation>
    </message>
    <message>
        <source>No reports</source>
        <translation>沒有回應</translation>
    </message>
    <message>
        <source>Replay ended</source>
        <translation>重播結束</translation>
    </message>
    <message>
        <source>the cell had not been charged until complete</source>
        <translation>電池事先沒有充飽</translation>
    </message>
    <message>
        <source>the cell was charged more than three days before</source>
        <translation>電池充飽已超過三天</translation>
    </message>
    <message>
        <source>the discharge stopped before the cell was empty</source>
        <translation>電池尚未放完，放電就停止了</translation>
    </message>
    <message>
        <source>too much of the discharge went unwatched</source>
        <translation>放電過程中未監測的時間太長</translation>
    </message>
    <message>
        <source>the cell was taken out before it was empty</source>
        <translation>電池尚未放完就被取出了</translation>
    </message>
    <message>
        <source>Replug the charger to go on</source>
        <translation>請重新插拔充電器以繼續</translation>
    </message>
    <message>
        <source>Take the cell out, then replug</source>
        <translation>請取出電池，再重新插拔</translation>
    </message>
    <message>
        <source>To test the cell, let it complete a charge with S{slot} off, then turn S{slot} on.</source>
        <translation>要測試電池，請先關閉 S{slot} 讓它充飽，再打開 S{slot}。</translation>
    </message>
    <message>
        <source>Charger says {percent} %, {time} left</source>
        <translation>充電器回報 {percent} %，剩餘 {time}</translation>
    </message>
    <message>
        <source>Battery{number}</source>
        <translation>電池{number}</translation>
    </message>
    <message>
        <source>{percent} %, {time} left</source>
        <translation>{percent} %, 剩餘 {time}</translation>
    </message>
    <message>
        <source>estimated {percent} %, {time} left</source>
        <translation>估計 {percent} %, 剩餘 {time}</translation>
    </message>
    <message>
        <source>estimated {percent} %, roughly {time} left</source>
        <translation>估計 {percent} %, 粗略剩餘 {time}</translation>
    </message>
    <message>
        <source>most likely {low} to {high}</source>
        <translation>多半在 {low} 至 {high} 之間</translation>
    </message>
    <message>
        <source>Ready at about {clock}</source>
        <translation>約 {clock} 充飽</translation>
    </message>
    <message>
        <source>Ready at roughly {clock}</source>
        <translation>粗估 {clock} 充飽</translation>
    </message>
    <message>
        <source>Finished just now</source>
        <translation>剛剛充飽</translation>
    </message>
    <message>
        <source>Finished {count} min ago</source>
        <translation>{count} 分鐘前充飽</translation>
    </message>
    <message>
        <source>Finished {count} h ago</source>
        <translation>{count} 小時前充飽</translation>
    </message>
    <message>
        <source>Finished {count} days ago</source>
        <translation>{count} 天前充飽</translation>
    </message>
    <message>
        <source>Test: {mah} mAh, ends about {clock}</source>
        <translation>測試中：{mah} mAh，約 {clock} 結束</translation>
    </message>
    <message>
        <source>Test paused at {mah} mAh</source>
        <translation>測試暫停於 {mah} mAh</translation>
    </message>
    <message>
        <source>No test: the cell was not full</source>
        <translation>不算測試：電池未充飽</translation>
    </message>
    <message>
        <source>No test: charged too long ago</source>
        <translation>不算測試：充飽後放置太久</translation>
    </message>
    <message>
        <source>No test: it stopped too soon</source>
        <translation>不算測試：過早停止</translation>
    </message>
    <message>
        <source>No test: too long unwatched</source>
        <translation>不算測試：漏記太久</translation>
    </message>
    <message>
        <source>No test: the cell was taken out</source>
        <translation>不算測試：電池已取出</translation>
    </message>
    <message>
        <source>In the next test, leave S{slot} on until the cell is empty.</source>
        <translation>下次測試時，請讓 S{slot} 保持開啟，直到電池放完電。</translation>
    </message>
    <message>
        <source>In the next test, keep the computer awake and the monitor running.</source>
        <translation>下次測試時，請不要讓電腦睡眠，並讓 chargemon 持續執行。</translation>
    </message>
    <message>
        <source>In the next test, leave the cell in until it is empty.</source>
        <translation>下次測試時，請等電池放完電再取出。</translation>
    </message>
    <message>
        <source>Tested: {mah} mAh</source>
        <translation>實測 {mah} mAh</translation>
    </message>
    <message>
        <source>Tested: {mah} mAh, {percent} %</source>
        <translation>實測 {mah} mAh，{percent} %</translation>
    </message>
    <message>
        <source>Tested: {mah} mAh, {percent} %, worn</source>
        <translation>實測 {mah} mAh，{percent} %，已老化</translation>
    </message>
</context>
<context>
    <name>Tab</name>
    <message>
        <source>Search</source>
        <translation>搜尋</translation>
    </message>
    <message>
        <source>Search labels and cells</source>
        <translation>搜尋標籤與電池</translation>
    </message>
    <message>
        <source>Export</source>
        <translation>匯出</translation>
    </message>
    <message>
        <source>Delete</source>
        <translation>刪除</translation>
    </message>
    <message>
        <source>&amp;Delete</source>
        <translation>刪除(&amp;D)</translation>
    </message>
    <message>
        <source>Cannot write {file}: {cause}. Choose another folder.</source>
        <translation>無法寫入 {file}：{cause}。請選擇其他資料夾。</translation>
    </message>
    <message>
        <source>Saved {file}</source>
        <translation>已儲存 {file}</translation>
    </message>
</context>
<context>
    <name>Tray</name>
    <message>
        <source>chargemon (simulated)</source>
        <translation>chargemon（模擬）</translation>
    </message>
</context>
<context>
    <name>_CapacityPlot</name>
    <message>
        <source>Measured capacity over time</source>
        <translation>歷次實測容量</translation>
    </message>
    <message>
        <source>Rated</source>
        <translation>標稱</translation>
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
        <translation>無法顯示</translation>
    </message>
</context>
</TS>
